find_package(CLI11 2.1 REQUIRED)

file(GLOB cli_sources CONFIGURE_DEPENDS *.cc)
add_executable(epsim_program ${cli_sources})
set_target_properties(epsim_program PROPERTIES OUTPUT_NAME epsim
                                               RUNTIME_OUTPUT_DIRECTORY ${epsim_BINARY_DIR})
epsim_configure(epsim_program)
# It has no way to the private headers: whatever it does, a host can do.
target_link_libraries(epsim_program PRIVATE epsim::io CLI11::CLI11 absl::strings absl::str_format
                                            nlohmann_json::nlohmann_json)
