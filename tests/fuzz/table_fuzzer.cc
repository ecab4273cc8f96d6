// Logs, tables of steps and matrices. Their counts must survive a .pa file.
#include "tests/fuzz/harness.h"

extern "C" int fuzz_table(const std::uint8_t* data, std::size_t size) {
  const auto model = epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kTable);
  if (!model) return 0;
  const epsim::Folder folder;
  epsim::WriteModel(*model, folder / "m.pa");
  const epsim::Model again = epsim::ReadModel(folder / "m.pa");
  epsim::Require(epsim::Describe(again) == epsim::Describe(*model) &&
                 epsim::SamplesOf(again) == epsim::SamplesOf(*model));
  return 0;
}
