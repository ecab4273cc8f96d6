#include "report/diff_page.h"

#include <algorithm>
#include <cmath>

#include "report/wording.h"
#include "report/words.h"

namespace epsim::clients {
namespace {

constexpr const char* kPageHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
<style>
body { font: 16px/1.4 sans-serif; color: #222; max-width: 56em; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.5em } h2 { font-size: 1.05em; margin-bottom: .3em }
h1, h2, p { overflow-wrap: anywhere } p { margin: .2em 0 }
td { padding-right: 1em; overflow-wrap: break-word; max-width: 24em }
section, footer { border-top: 1px solid #ccc; margin-top: 1em } footer { color: #555; padding-top: 1em }
svg { max-width: 100%; height: auto; font-size: 13px; overflow: visible } path { fill: none; stroke: #888 }
.first { color: #0072b2; fill: #0072b2 } .second { color: #c45500; fill: #c45500 }
</style>
)";

// A state, with a branch to each target. Two bars show what each model gives that target.
std::string PictureOfStep(const PlaceNamer& namer, const Mismatch& mismatch) {
  constexpr int kRowHeight = 46;
  constexpr int kFullBar = 260;
  constexpr std::size_t kLongestName = 40;
  struct Branch {
    std::string name;
    Rational first;
    Rational second;
  };
  std::vector<Branch> branches;
  for (const MatchedTargets& targets : TargetsToShow(mismatch, /*with_equal=*/true)) {
    branches.push_back({targets.second.empty() ? namer.Of(targets.first, mismatch.at.first)
                                               : namer.Of(targets.second, mismatch.at.second),
                        NumbersOf(targets).first, NumbersOf(targets).second});
  }
  if (mismatch.kind == Difference::Kind::kReward) {
    branches.push_back({"reward", mismatch.first_reward, mismatch.second_reward});
  } else if (mismatch.targets.empty()) {
    branches.push_back({Word(mismatch.kind) + " " + Quoted(mismatch.name),
                        mismatch.in_first ? 1 : 0, mismatch.in_first ? 0 : 1});
  }
  const int height = kRowHeight * static_cast<int>(branches.size());
  std::string svg = Formatted(
      R"(<svg role="img" aria-label="The step in both models" width="820" height="%d" viewBox="0 0 820 %d">)",
      height, height);
  int y = kRowHeight / 2;
  Rational longest = mismatch.kind == Difference::Kind::kRate ? 0 : 1;
  for (const Branch& branch : branches) longest = std::max({longest, branch.first, branch.second});
  for (const auto& [name, first, second] : branches) {
    const Rational full = std::max({longest, first, -first, second, -second});
    svg += Formatted(R"(<path d="M20 %d C60 %d 50 %d 90 %d"/><text x="450" y="%d">%s</text>)",
                     height / 2, height / 2, y, y, y + 4, XmlText(Shortened(name, kLongestName)));
    for (const bool is_first : {true, false}) {
      const Rational& value = is_first ? first : second;
      const double width = 1 + kFullBar * std::abs((value / full).ToDouble());
      const int top = is_first ? y - 15 : y + 1;
      svg += Formatted(
          R"(<g class="%s"><rect x="90" y="%d" width="%.1f" height="14" opacity="%s"/><text x="%.1f" y="%d">%s</text></g>)",
          SideWord(is_first), top, width, value < 0 ? "0.35" : "1", 96 + width, top + 12,
          Decimal(value));
    }
    y += kRowHeight;
  }
  return svg + Formatted(R"(<circle cx="14" cy="%d" r="8"/></svg>)", height / 2);
}

}  // namespace

std::string DiffPage(const DiffWriter& writer, const std::string& first_name,
                     const std::string& second_name, const Page& premises) {
  Page top;
  writer.SayValues(top);
  writer.SayCount(top);
  std::string html = kPageHead + Formatted(R"(<title>%1% against %2%</title></head><body>
<h1>What differs</h1><p class="first">First: %1%</p><p class="second">Second: %2%</p><br>%3%
)",
                                           XmlText(first_name), XmlText(second_name), top.Html());
  for (const MismatchGroup& group : writer.shown()) {
    Page details;
    writer.SayDetails(details, group);
    html += Formatted("<section><h2>%s</h2>%s%s</section>\n", XmlText(writer.Title(group)),
                      details.Html(), PictureOfStep(writer.namer(), group.example));
  }
  Page legend;
  legend.Say(
      "The gap is the probability that finds no match in one step. Visits says how often a run of "
      "the second model takes the step.");
  writer.SayLegend(legend);
  return html + "<footer>" + legend.Html() + premises.Html() + "</footer></body></html>\n";
}

}  // namespace epsim::clients
