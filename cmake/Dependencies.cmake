# Finds the libraries. Each becomes a target hexp_<name>.

function(hexp_find name header library_names header_folders)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${header_folders})
  find_library(${name}_LIBRARY NAMES ${library_names})
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(hexp_${name} INTERFACE IMPORTED GLOBAL)
    target_include_directories(hexp_${name} INTERFACE ${${name}_INCLUDE_DIR})
    target_link_libraries(hexp_${name} INTERFACE ${${name}_LIBRARY})
  elseif(ARGN STREQUAL "REQUIRED")
    message(FATAL_ERROR "hexp needs ${name} (${header}). scripts/setup installs or names the packages.")
  endif()
endfunction()

find_package(Lua 5.4 EXACT REQUIRED)
find_package(Threads REQUIRED)
hexp_find(lapacke lapacke.h "lapacke;openblas" "lapacke;openblas" REQUIRED)
# The generic name first, so that the system's choice of BLAS applies at run time.
hexp_find(cblas cblas.h "cblas;blas;openblas" "cblas;openblas" REQUIRED)
hexp_find(superlu slu_ddefs.h superlu "superlu;SuperLU" REQUIRED)
hexp_find(sleef sleef.h sleef "")
hexp_find(libedit editline/readline.h edit "")

if(HEXP_OPENMP)
  find_package(OpenMP COMPONENTS C)
endif()
if(HEXP_MPI)
  find_package(MPI COMPONENTS C)
endif()
