# The kernels: one source, compiled for each instruction set.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.c)
function(hexp_add_kernels isa width)
  add_library(hexp_kernels_${isa} OBJECT ${kernel_sources})
  target_compile_definitions(hexp_kernels_${isa} PRIVATE HEXP_ISA=${isa} HEXP_VECTOR_WIDTH=${width})
  target_compile_options(hexp_kernels_${isa} PRIVATE -ffp-contract=fast ${ARGN})
  if(TARGET hexp_sleef)
    target_compile_definitions(hexp_kernels_${isa} PRIVATE HEXP_HAVE_SLEEF)
    target_link_libraries(hexp_kernels_${isa} PRIVATE hexp_sleef)
  endif()
  set(kernel_objects ${kernel_objects} $<TARGET_OBJECTS:hexp_kernels_${isa}> PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS engine/*.c)
add_library(hexp_engine_objects OBJECT ${engine_sources})
target_compile_definitions(hexp_engine_objects PRIVATE HEXP_VERSION="${PROJECT_VERSION}")
if(HEXP_COVERAGE) # tests/c/test_sharing.c runs these in several threads at once
  set_source_files_properties(engine/base/memory.c engine/system/array.c
                              PROPERTIES COMPILE_OPTIONS -fprofile-update=atomic)
endif()

hexp_add_kernels(baseline 2)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  hexp_add_kernels(avx2 4 -mavx2 -mfma)
  hexp_add_kernels(avx512 8 -mavx512f -mavx512dq -mfma)
  target_compile_definitions(hexp_engine_objects PRIVATE HEXP_X86_KERNELS)
endif()

set(engine_libraries hexp_lapacke hexp_cblas hexp_superlu m Threads::Threads ${CMAKE_DL_LIBS})
if(TARGET hexp_sleef)
  list(APPEND engine_libraries hexp_sleef)
endif()
if(OpenMP_C_FOUND)
  list(APPEND engine_libraries OpenMP::OpenMP_C)
endif()
target_link_libraries(hexp_engine_objects PRIVATE ${engine_libraries})

# The command and the Lua module hold the engine themselves; libhexp exports only include/hexp.
add_library(hexp_engine STATIC $<TARGET_OBJECTS:hexp_engine_objects> ${kernel_objects})
target_link_libraries(hexp_engine PUBLIC ${engine_libraries})

add_library(libhexp SHARED $<TARGET_OBJECTS:hexp_engine_objects> ${kernel_objects})
target_link_libraries(libhexp PRIVATE ${engine_libraries})
target_include_directories(libhexp INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(libhexp PROPERTIES OUTPUT_NAME hexp EXPORT_NAME hexp VERSION ${PROJECT_VERSION}
                      SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

file(GLOB binding_sources CONFIGURE_DEPENDS lua/*.c)
add_library(hexp_bindings OBJECT ${binding_sources})
target_include_directories(hexp_bindings SYSTEM PUBLIC ${LUA_INCLUDE_DIR})
target_link_libraries(hexp_bindings PUBLIC hexp_engine)

# Lua modules take Lua's functions from the program that loads them. They are never unloaded,
# because idle OpenMP and MPI threads still run their libraries' code.
function(hexp_add_lua_module name)
  add_library(hexp_${name}_module MODULE ${ARGN})
  target_include_directories(hexp_${name}_module SYSTEM PRIVATE ${LUA_INCLUDE_DIR})
  target_link_options(hexp_${name}_module PRIVATE LINKER:-z,nodelete)
  set_target_properties(hexp_${name}_module PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lua/5.4/hexp)
  install(TARGETS hexp_${name}_module LIBRARY DESTINATION ${HEXP_INSTALL_CMOD}/hexp)
endfunction()

hexp_add_lua_module(core $<TARGET_OBJECTS:hexp_bindings>)
target_link_libraries(hexp_core_module PRIVATE hexp_engine)
if(MPI_C_FOUND)
  hexp_add_lua_module(mpi mpi/messages.c)
  target_link_libraries(hexp_mpi_module PRIVATE MPI::MPI_C)
endif()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scripts/hexp/*.lua)
add_custom_command(OUTPUT scripts.c DEPENDS ${scripts} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
                   COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/scripts -DOUTPUT=scripts.c
                           -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake VERBATIM)

add_executable(hexp cli/main.c cli/interrupt.c cli/line_editor.c cli/process.c scripts.c)
target_link_libraries(hexp PRIVATE hexp_bindings ${LUA_LIBRARIES})
# It exports its symbols, so that modules find Lua's functions also where Lua is a static library.
set_target_properties(hexp PROPERTIES ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET hexp_libedit)
  target_compile_definitions(hexp PRIVATE HEXP_HAVE_LIBEDIT)
  target_link_libraries(hexp PRIVATE hexp_libedit)
endif()
