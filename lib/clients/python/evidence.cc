// Formulas and certificates.
#include <sstream>

#include "epsim/io.h"
#include "module.h"
#include "report/words.h"

namespace epsim::clients::python {
namespace {

nb::object NodeOf(const Formula& formula, std::size_t index) {
  const Formula::Node node = formula.NodeAt(index);
  return Make("FormulaNode", Word(node.kind), node.name, node.children, node.thresholds,
              node.weights, node.rate);
}

nb::object EvaluateIn(const Model& model, const Formula& formula, const nb::dict& given) {
  EvaluationOptions options = {.discount = DiscountOf(given),
                               .observation = ObservationOf(given),
                               .relation = QuestionOf(given).relation};
  Take(given, "epsilon", options.epsilon);
  const Evaluation result = Call(given).Run(Evaluate, model, formula, options);
  return nb::make_tuple(
      ArrayOf(std::vector<std::uint8_t>(result.holds.begin(), result.holds.end())),
      result.holds_at_root, result.holds_at_start, result.warnings);
}

Certificate ReadCertificate(const nb::bytes& text, const std::string& name, const nb::dict& given) {
  std::istringstream in(std::string(text.c_str(), text.size()));
  return Call(given).Run(Certificate::Read, in, name);
}

void WriteCertificate(const Certificate& certificate, const std::filesystem::path& path) {
  const Unlocked unlocked;
  WriteFile(path, [&](std::ostream& out) { certificate.Write(out); });
}

nb::object VerifyOn(const Certificate& certificate, const std::vector<Model>& models,
                    const nb::dict& given) {
  const Verification result = Call(given).Run(VerifyFor, certificate, models);
  return Make("Verification", result.valid, result.reason);
}

}  // namespace

void BindEvidence(nb::module_& module) {
  nb::class_<Formula>(module, "Formula")
      .def_static("parse", [](std::string_view text) { return Formula::Parse(text); })
      .def("text", &Formula::ToString)
      .def("shift", &Formula::Shift)
      .def("size", &Formula::size)
      .def("depth", &Formula::depth)
      .def("node", &NodeOf);
  module.def("evaluate", &EvaluateIn);

  nb::class_<Certificate>(module, "Certificate")
      .def_static("read", &ReadCertificate)
      .def("write", &WriteCertificate)
      .def("claim", [](const Certificate& certificate) { return ToPython(certificate.claim()); })
      .def("with_reading", &Certificate::WithReading)
      .def("reading", &Certificate::reading)
      .def("verify", &VerifyOn);
}

}  // namespace epsim::clients::python
