cmake_minimum_required(VERSION 3.18)
project(hexp VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "Experiments with splitting methods for parabolic PDEs")

option(HEXP_OPENMP "Share large solves among threads, if OpenMP is found" ON)
option(HEXP_MPI "Spread sweeps over MPI ranks, if MPI is found" ON)
option(HEXP_TESTS "Build the tests, if cmocka is found" ON)
option(HEXP_WERROR "Treat compiler warnings as errors" OFF)
option(HEXP_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(HEXP_COVERAGE "Count the lines that the tests reach, for scripts/coverage; needs GCC" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Only the kernels may fuse a multiplication and an addition: grids are then the same everywhere.
add_compile_options(-Wall -Wextra -Wshadow -Wmissing-prototypes -Wvla -ffp-contract=off -fno-math-errno)
add_compile_definitions(_GNU_SOURCE)
include_directories(include src)
if(HEXP_WERROR)
  add_compile_options(-Werror)
endif()
if(HEXP_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
if(HEXP_COVERAGE)
  # GCC's early passes run before it places its counters, and would hide such lines as "return false;".
  add_compile_options(-fprofile-arcs -ftest-coverage -fprofile-update=single
                      -O1 -fno-early-inlining -fdisable-tree-early_optimizations)
  add_link_options(--coverage)
endif()

set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where libraries are installed")
include(GNUInstallDirs)
set(HEXP_INSTALL_CMOD lib/lua/5.4 CACHE STRING "Where Lua's C modules are installed")
set(HEXP_INSTALL_LMOD share/lua/5.4 CACHE STRING "Where Lua's modules are installed")

include(cmake/Dependencies.cmake)
add_subdirectory(src)
add_subdirectory(bench EXCLUDE_FROM_ALL)
include(cmake/Install.cmake)

if(HEXP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
