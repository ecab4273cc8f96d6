// The pairs and flows of a certificate, as far as every kind of claim reads them alike.
#ifndef EPSIM_PROOF_VERIFY_FLOWS_H_
#define EPSIM_PROOF_VERIFY_FLOWS_H_

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "base/tables.h"
#include "proof/verify/checks.h"
#include "proof/verify/party.h"

namespace epsim::internal::checker {

class Flows {
 public:
  struct Flow {
    std::size_t number;
    std::uint32_t i;  // Among the moves of first().
    std::uint32_t j;
    std::span<const std::uint32_t> arcs;
  };

  // What a message calls a row.
  struct Name {
    const char* kind;
    std::size_t number;
  };

  // The flows refer to `masses`, in place of the certificate's own.
  Flows(const CertificateData& data, std::span<const Rational> masses, const Subject& subject,
        Context& context)
      : data_(data), subject_(subject), context_(context) {
    for (const Rational& mass : masses) {
      Require(mass >= 0, "a flow is negative");
      masses_.emplace_back(mass);
    }
    rows_.reserve(data.pairs.size());
    for (std::size_t row = 0; row < data.pairs.size(); ++row) {
      Require(data.pairs[row].size() == 2, "a pair does not have two states");
      for (const StateId state : data.pairs[row]) subject.classes.RequireStanding(state);
      rows_.emplace(KeyOf(data.pairs[row][0], data.pairs[row][1]), row);
    }
  }

  // Where the pair is first listed, or under a symmetric relation its converse.
  std::optional<std::size_t> RowOf(StateId u, StateId v) const {
    const auto found = rows_.find(KeyOf(u, v));
    return found == rows_.end() ? std::nullopt : std::optional(found->second);
  }
  // Drifts give a value to pairs that are not listed, so with them an arc may join any.
  bool Related(StateId u, StateId v) const {
    return u == v || !data_.drifts.empty() || rows_.contains(KeyOf(u, v));
  }

  const Amount& MassAt(std::uint32_t position, Name name) const {
    Require(position < masses_.size(), name.kind, name.number, " has an unknown mass");
    return masses_[position];
  }

  // The states of the current pair.
  Party& first() { return first_; }
  Party& second() { return second_; }

  // For each pair, calls check(row, flow) for each of its flows, and then finish().
  template <class Check, class Finish>
  void ForEachPair(Check check, Finish finish) {
    std::size_t next = 0;
    for (std::size_t row = 0; row < data_.pairs.size(); ++row) {
      const StateId s = data_.pairs[row][0];
      const StateId t = data_.pairs[row][1];
      Require(subject_.classes.view().HaveEqualLabels(s, t), "states ", s, " and ", t,
              " are paired, but their labels differ");
      first_.Load(subject_.classes, s);
      second_.Load(subject_.classes, t);
      for (; next < data_.flows.size(); ++next) {
        const std::span<const std::uint32_t> flow = data_.flows[next];
        Require(!flow.empty() && flow.size() % 3 == 0, "flow ", next, " has a wrong length");
        if (flow[0] != row) break;
        Require(flow[1] < first_.moves.size() && flow[2] < second_.moves.size() &&
                    first_.moves[flow[1]].action == second_.moves[flow[2]].action,
                "flow ", next, " does not join two choices with one action");
        check(row, Flow{next, flow[1], flow[2], flow.subspan(3)});
      }
      finish();
    }
    Require(next == data_.flows.size(), "flow ", next, " is out of order");
  }

  // Calls visit(u, v, mass) for each arc, which joins a related pair and fits both moves. Returns
  // the sum of the masses.
  template <class Visit>
  Amount Follow(const Flow& flow, Visit visit) {
    return Follow({"flow ", flow.number}, first_.moves[flow.i], second_.moves[flow.j], flow.arcs,
                  visit);
  }

  // After Follow. suffices(move) says whether the flow leaves little enough of one of its two
  // moves, which it then answers, unless the other is too slow.
  template <class Suffices>
  void NoteAnswers(const Flow& flow, Suffices suffices) {
    const Move& from = first_.moves[flow.i];
    const Move& to = second_.moves[flow.j];
    if (suffices(from) && second_.FitsWhenThinned(to, from)) first_.answered[flow.i] = true;
    if (suffices(to) && first_.FitsWhenThinned(from, to)) second_.answered[flow.j] = true;
  }

  // As Follow, between any move of first() and any of second(), which may be a mixture.
  template <class Visit>
  Amount Follow(Name name, const Move& from, const Move& to, std::span<const std::uint32_t> arcs,
                Visit visit) {
    first_.used.assign(from.shares.size(), {});
    second_.used.assign(to.shares.size(), {});
    Amount total;
    for (; !arcs.empty(); arcs = arcs.subspan(3)) {
      Require(Related(arcs[0], arcs[1]), name.kind, name.number, " runs along an unrelated pair");
      const Amount& mass = MassAt(arcs[2], name);
      Require(first_.Use(from, arcs[0], mass) && second_.Use(to, arcs[1], mass), name.kind,
              name.number, " moves more than a target has");
      total += mass;
      visit(arcs[0], arcs[1], mass);
      context_.Poll(total.denominator().Bytes() / sizeof(Integer));
    }
    return total;
  }

 private:
  std::uint64_t KeyOf(StateId u, StateId v) const {
    if (subject_.symmetric && v < u) std::swap(u, v);
    return std::uint64_t{u} << 32U | v;
  }

  const CertificateData& data_;
  const Subject& subject_;
  Context& context_;
  std::vector<Amount> masses_;
  HashMap<std::uint64_t, std::size_t> rows_;
  Party first_;
  Party second_;
};

}  // namespace epsim::internal::checker

#endif  // EPSIM_PROOF_VERIFY_FLOWS_H_
