# The machine's limit, so it may use all that this processor has.
add_executable(hexp_stream stream.c)
target_compile_options(hexp_stream PRIVATE -march=native)
