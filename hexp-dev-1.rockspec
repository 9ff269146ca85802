rockspec_format = "3.0"
package = "hexp"
version = "dev-1"
source = { url = "git+file://." } -- for `luarocks make`, in a clone
description = {
  summary = "Experiments with splitting methods for parabolic PDEs",
  detailed = "Needs CMake, LAPACKE, a BLAS and SuperLU, which scripts/setup installs; and gnuplot for plots.",
}
dependencies = { "lua ~> 5.4" }
build = {
  type = "cmake",
  variables = {
    CMAKE_INSTALL_PREFIX = "$(PREFIX)",
    CMAKE_INSTALL_LIBDIR = "libhexp", -- all of lib is taken for Lua modules
    HEXP_INSTALL_CMOD = "$(LIBDIR)",
    HEXP_INSTALL_LMOD = "$(LUADIR)",
    HEXP_TESTS = "OFF",
  },
  copy_directories = {},
}
