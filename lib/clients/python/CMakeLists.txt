# The module epsim._core. It sees the public headers only, and holds both static libraries.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)

execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir RESULT_VARIABLE failed
                OUTPUT_VARIABLE nanobind_cmake OUTPUT_STRIP_TRAILING_WHITESPACE)
if(failed)
  message(FATAL_ERROR "EPSIM_BUILD_PYTHON needs nanobind: "
                      "${Python_EXECUTABLE} -m pip install nanobind")
endif()
# pip has nanobind at a new path in each build. A copy keeps its path, so that ccache can serve it.
cmake_path(GET nanobind_cmake PARENT_PATH nanobind_installed)
set(nanobind_copy ${CMAKE_CURRENT_BINARY_DIR}/nanobind)
file(REMOVE_RECURSE ${nanobind_copy})
file(COPY ${nanobind_installed}/ DESTINATION ${nanobind_copy} NO_SOURCE_PERMISSIONS)
find_package(nanobind 3.1 CONFIG REQUIRED PATHS ${nanobind_copy}/cmake NO_DEFAULT_PATH)

block()
  set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)  # nanobind's own sources are not ours to lint.
  nanobind_add_module(epsim_python NB_SUPPRESS_WARNINGS NOMINSIZE PROTECT_STACK)
endblock()
epsim_add_folders(epsim_python .)
epsim_configure(epsim_python)
target_link_libraries(epsim_python PRIVATE epsim_report epsim_programs)
if(EPSIM_STATIC_PROGRAM)
  include(../package/static_linking.cmake)
  epsim_link_statically(epsim_python)
endif()

# With this folder's parent on PYTHONPATH, `import epsim` needs no installing.
set(package ${epsim_BINARY_DIR}/python/epsim)
set_target_properties(epsim_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                              EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS epsim/*.py epsim/*.pyi epsim/py.typed)
foreach(module IN LISTS modules)
  cmake_path(GET module FILENAME name)
  file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
endforeach()

if(SKBUILD)
  include(wheel.cmake)
endif()
