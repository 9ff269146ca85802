set(environment "HEXP=$<TARGET_FILE:hexp>" "HEXP_SOURCE=${PROJECT_SOURCE_DIR}")
if(HEXP_SANITIZE)
  list(APPEND environment HEXP_SANITIZED=1 ASAN_OPTIONS=allocator_may_return_null=1:handle_segv=0)
endif()

set(timeout 240)
add_library(hexp_counting OBJECT EXCLUDE_FROM_ALL coverage/counters.c coverage/lua_lines.c) # the linters see it always
target_include_directories(hexp_counting SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
target_compile_definitions(hexp_counting PRIVATE HEXP_LUA_MARKS="${PROJECT_BINARY_DIR}/lua-lines")
if(HEXP_COVERAGE)
  set(timeout 2400)
  list(APPEND environment OMP_WAIT_POLICY=passive) # the threads take turns
  target_compile_options(hexp_counting PRIVATE -O2 -fearly-inlining -fno-profile-arcs -fno-test-coverage)
  target_link_libraries(hexp PRIVATE hexp_counting)
  foreach(function luaL_openlibs GOMP_parallel kill send recv _exit __gcov_dump __gcov_exit)
    target_link_options(hexp PRIVATE LINKER:--wrap=${function})
  endforeach()
endif()

function(hexp_add_lua_test name file)
  add_test(NAME ${name} COMMAND hexp -o results/${name} ${CMAKE_CURRENT_SOURCE_DIR}/lua/test_${file}.lua)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment};${ARGN}" TIMEOUT ${timeout} SKIP_RETURN_CODE 77)
endfunction()

file(GLOB tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/lua CONFIGURE_DEPENDS lua/test_*.lua)
list(TRANSFORM tests REPLACE "^test_(.*)\\.lua$" "\\1")
set(on_each_instruction_set arithmetic obstacle heston_values general_values parts random_problems steppers heat threads)
list(REMOVE_ITEM tests ${on_each_instruction_set})
if(NOT TARGET hexp_mpi_module OR NOT MPIEXEC_EXECUTABLE)
  list(REMOVE_ITEM tests mpi)
endif()
if(HEXP_SANITIZE)
  # These take long, and repeat in whole studies what the others try in parts.
  list(REMOVE_ITEM tests figure2 published_prices price price_trials experiments docs model_terms)
  list(REMOVE_ITEM tests memory_cap) # caps the address space that the sanitizer needs
  list(REMOVE_ITEM tests install) # runs other programs on the libraries
endif()
if(HEXP_COVERAGE)
  list(REMOVE_ITEM tests install) # builds and runs copies, whose lines are not counted
endif()

foreach(test IN LISTS tests)
  hexp_add_lua_test(${test} ${test} "HEXP_MPIEXEC=${MPIEXEC_EXECUTABLE}")
endforeach()
# glibc fills their fresh memory with 0.0005, so that a kernel which reads it shows.
foreach(isa baseline avx2 avx512)
  foreach(test IN LISTS on_each_instruction_set)
    hexp_add_lua_test(${test}_${isa} ${test} HEXP_ISA=${isa} MALLOC_PERTURB_=192)
  endforeach()
endforeach()

hexp_find(cmocka cmocka.h cmocka "")
if(TARGET hexp_cmocka)
  function(hexp_add_c_test name library)
    add_executable(test_${name} c/test_${name}.c)
    target_link_libraries(test_${name} PRIVATE ${library} hexp_cmocka m)
    add_test(NAME c_${name} COMMAND test_${name})
  endfunction()
  hexp_add_c_test(library libhexp)
  hexp_add_c_test(system libhexp)
  hexp_add_c_test(stage hexp_engine)
  hexp_add_c_test(machine hexp_engine)
  hexp_add_c_test(sharing hexp_engine)
  hexp_add_c_test(superlu hexp_engine)
  target_link_options(test_superlu PRIVATE LINKER:--wrap=dgstrf)
endif()

# The frozen C program prints exp(-0.1 pi^2) = 0.37271, but for the error of its grid.
configure_file(released/heat.c.in released_heat.c COPYONLY)
add_executable(released_heat ${CMAKE_CURRENT_BINARY_DIR}/released_heat.c)
target_compile_options(released_heat PRIVATE -Wno-unused-parameter)
target_link_libraries(released_heat PRIVATE libhexp m)
add_test(NAME released_c_program COMMAND released_heat)
set_tests_properties(released_c_program PROPERTIES PASS_REGULAR_EXPRESSION "u\\(0\\.5, T\\) = 0\\.37271")
