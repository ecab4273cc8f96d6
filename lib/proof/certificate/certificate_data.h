// The inside of Certificate. docs/certificates.md specifies every field.
#ifndef EPSIM_PROOF_CERTIFICATE_CERTIFICATE_DATA_H_
#define EPSIM_PROOF_CERTIFICATE_CERTIFICATE_DATA_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "epsim/certificate.h"
#include "proof/logic/proof.h"

namespace epsim::internal {

// Part of version 1: models with a longer common denominator have no unit.
inline constexpr std::size_t kMostUnitBits = 65'536;

// That of the claims about the Kantorovich distance, and of those with combined transitions. No
// other claim has it, and so no earlier reader takes one of these for an ordinary claim.
inline constexpr std::uint32_t kKantorovichVersion = 3;
inline constexpr std::uint32_t kCombinedVersion = 3;
// From this one on, a version serves every kind of claim.
inline constexpr std::uint32_t kTrapVersion = 4;
inline constexpr std::uint32_t kWeakVersion = 4;
inline constexpr std::uint32_t kDelayVersion = 4;
inline constexpr std::uint32_t kDriftVersion = 4;

// A list of lists of numbers.
class Rows {
 public:
  std::size_t size() const { return ends_.size() - 1; }
  std::span<const std::uint32_t> operator[](std::size_t row) const {
    return std::span(cells_).subspan(ends_[row], ends_[row + 1] - ends_[row]);
  }
  std::span<std::uint32_t> Edit(std::size_t row) {
    return std::span(cells_).subspan(ends_[row], ends_[row + 1] - ends_[row]);
  }
  std::size_t Bytes() const { return cells_.size() * 4 + ends_.size() * 8; }

  void Add(std::initializer_list<std::uint32_t> cells) { cells_.insert(cells_.end(), cells); }
  void EndRow() { ends_.push_back(cells_.size()); }

 private:
  std::vector<std::uint32_t> cells_;
  std::vector<std::size_t> ends_ = {0};
};

// A view of the numbers that give a choice, the mixture that answers it, and the flow between them.
template <class Cell>
class MixtureRow {
 public:
  explicit MixtureRow(std::span<Cell> cells) : cells_(cells) {}

  // The rest may be read only if this holds.
  bool IsWellFormed() const {
    return cells_.size() >= kHead && side() < 2 && cells_[3] <= (cells_.size() - kHead) / 2 &&
           arcs().size() % 3 == 0;
  }

  Cell& pair() const { return cells_[0]; }
  Cell& side() const { return cells_[1]; }  // 0 if the choice is the first state's, and else 1.
  Cell& choice() const { return cells_[2]; }
  // For each part: a choice of the other state, and the position of its weight among the masses.
  std::span<Cell> parts() const { return cells_.subspan(kHead, 2 * std::size_t{cells_[3]}); }
  // As in a flow, so the first state's target comes first.
  std::span<Cell> arcs() const { return cells_.subspan(kHead + parts().size()); }

 private:
  static constexpr std::size_t kHead = 4;  // The last of them counts the parts.

  std::span<Cell> cells_;
};

// States are numbered as docs/certificates.md says. Nothing here is
// trusted: any number may be out of range.
struct CertificateData {
  std::uint32_t version = 1;
  Claim claim;
  std::vector<std::string> fingerprints;  // One for each model.
  Rows classes;                  // Those with several states. The first stands for the class.
  Rows pairs;                    // s, t
  std::vector<Rational> values;  // By pair: shares of the greatest Kantorovich distance.
  // A pair's position, a choice of s and a choice of t by their positions in the
  // state, and then for each arc: u, v, and the position of its mass.
  Rows flows;
  Rows mixtures;  // Each is a MixtureRow.
  std::vector<Rational> masses;
  std::vector<StateId> drifting;  // For that distance too: states, and the drift of each.
  std::vector<Rational> drifts;
  std::vector<StateId> trap;  // Unless it is empty, it takes the place of the pairs.
  Rows splits;                // For each round, a state of each splitter.
  Proof proof;
};

struct CertificateAccess {
  static const CertificateData& Data(const Certificate& certificate) { return *certificate.data_; }
  static Certificate Wrap(CertificateData data) {
    Certificate certificate;
    certificate.data_ = std::make_shared<const CertificateData>(std::move(data));
    return certificate;
  }
};

// Tells a certificate for other models from a broken one. No proof rests on it.
std::string Fingerprint(const Model& model);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_CERTIFICATE_CERTIFICATE_DATA_H_
