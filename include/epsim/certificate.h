// Answers that prove themselves. A certificate holds a relation with its flows
// for a yes, a formula for a no, and both for a distance. The checker shares no
// algorithm with the solver; docs/certificates.md specifies the format.
//
//   solver.CertifyDistance().Write(out);
//   ... Verify(Certificate::Read(in), left, right).valid
#ifndef EPSIM_CERTIFICATE_H_
#define EPSIM_CERTIFICATE_H_

#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"
#include "epsim/question.h"

namespace epsim {
namespace internal {
struct CertificateAccess;
struct CertificateData;
}  // namespace internal

// What a certificate says. Valid means that this is true, so read it as well.
struct Claim {
  enum class Kind {
    kRelated,
    kUnrelated,
    kDistance,
    kKantorovichAtMost,  // An upper bound on the distance of epsim/kantorovich.h.
  };

  Kind kind = Kind::kRelated;
  Rational value = {};  // The epsilon, the distance, or the bound.
  Relation relation = Relation::kBisimulation;
  std::optional<StatePair> states = {};  // Absent for the whole models.
  Observation observation = {};
  Rational gamma = 1;     // Only for kKantorovichAtMost.
  bool combined = false;  // Whether answers may mix choices.
};

// Immutable; copies are cheap.
class Certificate {
 public:
  // How the models were read, so that a checker can read them alike.
  using Reading = std::map<std::string, std::string>;

  // Throws Error, which calls the stream `name`, if it is malformed.
  static Certificate Read(std::istream& in, std::string_view name = "certificate",
                          const Limits& limits = {});
  void Write(std::ostream& out) const;

  const Claim& claim() const;
  const Reading& reading() const { return reading_; }
  Certificate WithReading(Reading reading) const;

 private:
  friend struct internal::CertificateAccess;
  Certificate() = default;

  std::shared_ptr<const internal::CertificateData> data_;
  Reading reading_;
};

struct Verification {
  bool valid = false;
  std::string reason = {};  // If it is not: the first step that fails.
};

// Takes about linear time, except for the yes of an a-priori relation, which is
// exponential in the targets of a choice. Throws Error only at a limit, and if
// such a choice has more than 32 targets.
Verification Verify(const Certificate& certificate, const Model& model, const Limits& limits = {});
Verification Verify(const Certificate& certificate, const Model& left, const Model& right,
                    const Limits& limits = {});

}  // namespace epsim

#endif  // EPSIM_CERTIFICATE_H_
