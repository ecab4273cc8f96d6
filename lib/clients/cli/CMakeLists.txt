find_package(CLI11 2.1 REQUIRED)

add_executable(epsim_program)
epsim_add_folders(epsim_program .)
# CLI11 takes as long to compile as all the rest, so the two go side by side.
set_source_files_properties(command_line.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Nothing here is hot. At -O0, though, the library would be linked to slow copies of std::string.
target_compile_options(epsim_program PRIVATE $<$<CONFIG:Release>:-O1> $<$<CONFIG:Debug>:-O0>)
set_target_properties(epsim_program PROPERTIES OUTPUT_NAME epsim
                                               RUNTIME_OUTPUT_DIRECTORY ${epsim_BINARY_DIR})
epsim_configure(epsim_program)
# It has no way to the private headers: whatever it does, a host can do.
target_link_libraries(epsim_program PRIVATE epsim_report epsim_programs CLI11::CLI11 absl::strings
                                            absl::str_format nlohmann_json::nlohmann_json)
if(EPSIM_STATIC_PROGRAM)
  include(../package/static_linking.cmake)
  epsim_link_statically(epsim_program absl_str_format_internal absl_strings absl_strings_internal
                        absl_int128 absl_throw_delegate absl_raw_logging_internal)
endif()
