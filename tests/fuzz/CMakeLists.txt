foreach(library epsim epsim_io)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
endforeach()

# NAME_fuzzer.cc becomes a program, and a brief test that starts from seeds/NAME.
file(GLOB fuzzer_sources CONFIGURE_DEPENDS *_fuzzer.cc)
foreach(source IN LISTS fuzzer_sources)
  get_filename_component(fuzzer ${source} NAME_WE)
  string(REGEX REPLACE "_fuzzer$" "" name ${fuzzer})
  add_executable(${fuzzer} ${source})
  epsim_configure(${fuzzer})
  epsim_use_internals(${fuzzer})
  target_link_libraries(${fuzzer} PRIVATE epsim::epsim epsim::io)
  target_compile_definitions(${fuzzer} PRIVATE EPSIM_SOURCE_DIR="${epsim_SOURCE_DIR}")
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)

  # Given a folder, libFuzzer would add to it. Given files, it only reads them.
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
  list(JOIN seeds "," seeds)
  list(TRANSFORM seeds PREPEND -seed_inputs=)
  add_test(NAME ${fuzzer} COMMAND ${fuzzer} -seed=1 -max_total_time=3 -timeout=25 ${seeds})
  set_tests_properties(${fuzzer} PROPERTIES LABELS fuzz
                                            ENVIRONMENT UBSAN_OPTIONS=halt_on_error=1)
endforeach()
