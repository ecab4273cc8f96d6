target_compile_options(epsim_io PRIVATE -fsanitize=fuzzer-no-link)
# Tracing every comparison of the solver would slow the other tests down severalfold.
target_compile_options(epsim PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)

add_library(fuzz_targets OBJECT)
epsim_add_folders(fuzz_targets .)
epsim_configure(fuzz_targets)
epsim_use_internals(fuzz_targets)
target_link_libraries(fuzz_targets PUBLIC epsim::io)
target_compile_definitions(fuzz_targets PRIVATE EPSIM_SOURCE_DIR="${epsim_SOURCE_DIR}")

# NAME_fuzzer.cc defines fuzz_NAME. That becomes a program, and a brief test that
# starts from seeds/NAME.
file(GLOB fuzzer_sources CONFIGURE_DEPENDS *_fuzzer.cc)
foreach(source IN LISTS fuzzer_sources)
  get_filename_component(fuzzer ${source} NAME_WE)
  string(REGEX REPLACE "_fuzzer$" "" name ${fuzzer})
  add_executable(${fuzzer})
  target_link_libraries(${fuzzer} PRIVATE fuzz_targets)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer
                                        LINKER:--defsym=LLVMFuzzerTestOneInput=fuzz_${name})

  # Given a folder, libFuzzer would add to it. Given files, it only reads them.
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${name}/*)
  list(JOIN seeds "," seeds)
  list(TRANSFORM seeds PREPEND -seed_inputs=)
  add_test(NAME ${fuzzer} COMMAND ${fuzzer} -seed=1 -max_total_time=3 -timeout=25 ${seeds})
  set_tests_properties(${fuzzer} PROPERTIES LABELS fuzz)
endforeach()
