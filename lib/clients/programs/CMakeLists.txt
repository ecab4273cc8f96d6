# PRISM and JANI programs, for the clients that may start a process. The script is compiled in.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS build_program.py)
file(READ build_program.py script)
file(CONFIGURE OUTPUT build_program.inc CONTENT "R\"python(@script@)python\"\n" @ONLY)

add_library(epsim_programs STATIC EXCLUDE_FROM_ALL programs.cc)
epsim_configure(epsim_programs)
target_include_directories(epsim_programs PUBLIC .. PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(epsim_programs PUBLIC epsim::io)
set_target_properties(epsim_programs PROPERTIES CXX_VISIBILITY_PRESET hidden)
