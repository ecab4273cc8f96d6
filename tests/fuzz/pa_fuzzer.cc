// The .pa format. As it can say any model, this also drives the writers: what
// one does not refuse must read back as the same model.
#include <array>

#include "tests/fuzz/harness.h"

extern "C" int fuzz_pa(const std::uint8_t* data, std::size_t size) {
  constexpr std::array kNames = {"m.pa", "m.tra", "m.pexp", "m.drn", "m.aut", "m.umb", "m.dot"};
  const auto model = epsim::FuzzStream(epsim::BytesOf(data, size), epsim::Format::kPa);
  if (!model) return 0;
  const epsim::Folder folder;
  const std::filesystem::path path = folder / kNames[size % kNames.size()];
  try {
    epsim::WriteModel(*model, path);
  } catch (const epsim::Error&) {
    epsim::Require(path.extension() != ".pa" && folder.Names().empty());
    return 0;
  }
  if (path.extension() == ".dot") return 0;
  // A .tra file cannot say that its numbers are rates.
  const epsim::ReadOptions options = {.ctmc = model->HasDelays() && path.extension() == ".tra"};
  epsim::Require(epsim::Describe(epsim::ReadModel(path, options)) == epsim::Describe(*model));
  return 0;
}
