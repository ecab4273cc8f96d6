// The places where two models differ, in words.
#ifndef EPSIM_CLIENTS_REPORT_DIFFERENCES_H_
#define EPSIM_CLIENTS_REPORT_DIFFERENCES_H_

#include <string>

#include "report/page.h"
#include "report/places.h"

namespace epsim::clients {

// "exactly 1", "between 0.25 and 0.250001" or "infinite".
std::string ValueText(const ValueBounds& value);
// Whether just one side has the label, the action or the delay.
bool IsLack(const Mismatch& mismatch);
// Their rates if they have any, and else their masses.
std::pair<Rational, Rational> NumbersOf(const MatchedTargets& targets);

// Its parts are for the terminal, the notebook and the report alike.
class DiffWriter {
 public:
  // It shows the first `most_shown` groups. The arguments must outlive it.
  DiffWriter(Models models, const DiffSummary& summary, const DiffOptions& options,
             std::size_t most_shown);

  void SayAll(Page& page) const;

  std::span<const MismatchGroup> shown() const { return shown_; }
  const PlaceNamer& namer() const { return namer_; }
  void SayValues(Page& page) const;
  void SayCount(Page& page) const;
  std::string Title(const MismatchGroup& group) const;
  void SayDetails(Page& page, const MismatchGroup& group) const;
  void SayLegend(Page& page) const;

 private:
  std::string ShareOfChange(double effect) const;

  Models models_;
  PlaceNamer namer_;
  const DiffSummary& summary_;
  const DiffOptions& options_;
  std::span<const MismatchGroup> shown_;
};

// Those whose masses differ most, and then, if there is room and `with_equal`, the others.
std::vector<MatchedTargets> TargetsToShow(const Mismatch& mismatch, bool with_equal);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_DIFFERENCES_H_
