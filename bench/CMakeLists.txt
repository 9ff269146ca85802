# The machine's limit, so it may use all that this processor has.
add_executable(hexp_stream stream.c)
target_compile_options(hexp_stream PRIVATE -march=native)

# The peer for adaptive steps gets every optimisation, and may reorder its sums.
hexp_find(cvode cvode/cvode.h sundials_cvode "")
if(TARGET hexp_cvode)
  add_executable(hexp_cvode_peer cvode/main.c cvode/brusselator.c cvode/vectors.c)
  target_compile_options(hexp_cvode_peer PRIVATE -O3 -march=native -ffast-math -fopenmp-simd -funroll-loops)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    target_compile_options(hexp_cvode_peer PRIVATE -mprefer-vector-width=512)
  endif()
  target_link_libraries(hexp_cvode_peer PRIVATE hexp_cvode m)
endif()
