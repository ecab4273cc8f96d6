#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <stop_token>

#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

using internal::Cat;
using internal::Compression;
using ::testing::HasSubstr;

struct Refusal {
  std::string text;
  std::string says;
  Files beside = {};
};

void ExpectRefusals(ErrorKind kind, const std::vector<Refusal>& refusals) {
  for (const auto& [text, says, beside] : refusals) {
    const Error error = Failure(text, beside);
    EXPECT_THAT(error.what(), HasSubstr(says));
    EXPECT_EQ(error.kind(), kind) << error.what();
    EXPECT_THAT(error.location().file, HasSubstr("/m")) << error.what();
  }
}

TEST(RefusalTest, NamesTheKindOfAForeignModel) {
  ExpectRefusals(ErrorKind::kUnsupported,
                 {{"# Transitions (CTMDP)\n1 1 1\n0 0 0 1\n", "CTMDP"},
                  {"# Transitions (smg)\n1 1 1\n", "game"},
                  {"# Transitions (PTA)\n1 1 1\n", "timed"},
                  {"1 1 1 1\n0 0 0 1 0\n", "POMDP"},
                  {"1 1\n0 0 [0.5,1]\n", "interval"},
                  {"1 1\n0 0 1-p\n", "parametric"},
                  {"@type: CTMDP\n", "CTMDP"},
                  {Drn("", "@value_type: double-interval\n"), "interval"},
                  {Drn("", "@parameters\np q\n"), "parametric"},

                  {Drn("state 0 {1}\n"), "POMDP"},
                  {Drn("state 0\naction 0\n0 : [0.5, 1]\n"), "interval"},
                  {Umb({{"discrete", "stochastic"}, {"players\": 0", "players\": 1"}}), "CTMDP"},
                  {Umb({{"players\": 0", "players\": 2"}}), "game"},
                  {Umb({{"observations\": 0", "observations\": 2"}}), "POMDP"},
                  {Umb({{"double", "double-interval"}}), "interval"},
                  {Umb({{"version\": 1", "version\": 2"}}), "version 2"},
                  {"// A coin.\ndtmc\nmodule coin\n[] true -> true;\nendmodule\n", "-exportmodel"},
                  {"{\n\"jani-version\": 1}", "storm --jani"},
                  {"S = sparse(2,2);\n", "Matlab"},
                  {"# epsim model, format version 3\n", "newer epsim"}});
}

TEST(RefusalTest, NamesTheLineAndTheCause) {
  const std::string loop = "1 1\n0 0 1\n";
  ExpectRefusals(
      ErrorKind::kBadInput,
      {{"", "empty"},
       {"\n\x1b[2Jhello", "m.tra:2: no model format begins with '\\x1b[2Jhello'"},
       {"\xFF\xFE"
        "1",
        "UTF-16"},
       {"init a\na -> a: 0.7, b: 0.4\nb -> b\n",
        ":2: in state 'a', the probabilities sum to 11/10"},
       {"a -> b, c\n", ":1: expected ':' and a probability"},
       {"a -> b: -1\n", "negative"},
       {"a time out -> b\n", "needs quotes"},
       {"init a\nlable x: a\n", ":2: expected state, init, label"},
       {"reward r: a = 1, a = 2\n", "another value"},
       {"2 3\n0 0 0.5\n", ":1: the header promises 3 transitions, but the file has 1"},
       {"1 2 1\n0 0 0 1\n", ":1: the header promises 2 choices"},
       {"2 2\n0 0 1\n\n1 1 0.5\n", ":4: in state 1, the probabilities sum to 1/2"},
       {"1 1\n0 0 3\n", "CTMC"},
       {"1 1\n0 1 1\n", ":2: there is no state 1"},
       {"2 1\n0 1.0\n", ":2: expected the number of a state"},
       {"1 1\n0 0 0,5\n", "'0,5' is not a number"},
       {"2 2\n0 0 1\n1 1 1 1\n", ":3: expected an action"},
       {"1 1 2\n0 0 0 0.5 a\n0 0 0 0.5 b\n", ":3: this choice has another action on line 2"},
       {"0 1 1\n1 1 1\n", "name the format as Storm's"},
       {loop, "m.lab: the file is empty", {{"m.lab", ""}}},
       {loop, "m.trew:1: the file is empty", {{"m.trew", "# Transition rewards\n"}}},
       {"mdp\n0 0 0 1\n",
        "m.choicelab:4: a reward or a label is given to choice 1",
        {{"m.choicelab", "#DECLARATION\na\n#END\n0 1 a\n"}}},
       {loop, "m.lab:2: no label has the index 1", {{"m.lab", "0=\"a\"\n0: 1\n"}}},
       {loop, "m.lab:4: 'b' is not declared", {{"m.lab", "#DECLARATION\na\n#END\n0 b\n"}}},
       {loop, "m.srew:1: these rewards are for 2 states", {{"m.srew", "2 0\n"}}},
       {loop, "m.srew:1: the header promises 1", {{"m.srew", "1 1\n"}}},
       {loop, "were read already", {{"m.srew", "1 0\n"}, {"m1.srew", "1 0\n"}}},
       {"mdp\n0 0 0 1\n", "m.trans.rew:1: a reward", {{"m.trans.rew", "0 1 0 1\n"}}},
       {"2 0\n- 1 -\n", "different states", {{"m.lab", "0=\"init\"\n0: 0\n"}}},
       {"des (0,2,1)\n(0,a,0)\n", ":1: the header promises 2"},
       {"des (0,1,2)\n(0,a,0 2/3 1 2/3 0)\n", ":2: in state 0, the probabilities sum to 4/3"},
       {"des (0,1,1)\n(0,\"a,0)\n", ":2: the line ends where '\"' should be"},
       {Drn(""), ":3: the header promises 1 states"},
       {Drn("state 0\n0 : 1\n"), ":6: a transition comes before any action"},
       {Drn("state 0\naction a\n0 : 0.5\n"), ":6: in state 0, the probabilities sum to 1/2"},
       {Drn("state 0\naction a\n0 : $p\n"), "'$p' is unknown"},
       {Tar({{"a", Drn("state 0\n")}, {"b", ""}}), "more than a DRN file"},
       {Tar({{"a", ""}}), "neither"},
       {Umb({{"}", ""}}), "index.json"},
       {Umb({{"#states\": 2", "#states\": -2"}}), "not a natural number"},
       {Umb({}, {{"branch-to-target.bin", Words({1})}}), "has 8 bytes, not 24"},
       {Umb({}, {{"branch-to-target.bin", Words({1, 0, 2})}}), "unknown state 2"},
       {Umb({}, {{"choice-to-branches.bin", Words({0, 4, 3})}}), "do not rise"}});
}

TEST(LimitTest, RefusesInputPastEachLimit) {
  const auto gzip = [](const std::string& text) { return Compressed(Compression::kGzip, text); };
  std::string structures;
  for (int i = 1; i <= 10'001; ++i) structures += Cat("reward r", i, ":\n");
  ExpectRefusals(ErrorKind::kTooLarge,
                 {{"900000000000 1\n0 0 1\n", ":1: '900000000000'"},
                  {"2000000000 1\n0 0 1\n", ":1: a count of 2000000000 states"},
                  {"dtmc\n2000000000 0 1\n", "2000000001 states"},
                  {"des (0,0,2000000000)\n", "2000000000 states"},
                  {Umb({{"#branches\": 3", "#branches\": 2000000000"}}), "2000000000 branches"},
                  {Umb({{"{\"format", std::string(40, '[')}}), "nesting"},
                  {Umb({{"\"int\"}", R"("int", "size": 8000000})"}}), "bits in a value"},
                  {Tar({{"index.json", std::string(17 << 20, ' ')}}), "size of index.json"},
                  {"a -> b: 1e-9999\n", "exponent"},
                  {"a -> b: 0." + std::string(60'000, '1'), "60002 characters"},
                  {structures, ":10001: the number of reward structures"},
                  {"a -> b\n" + std::string(internal::kLongestLine, 'x'), ":2: the length"},
                  {gzip(gzip(gzip("a -> b"))), "layers of compression"}});
}

TEST(LimitTest, NeverTrustsAHeaderWithMemory) {
  const Limits small = {.memory = 1 << 20};
  EXPECT_THAT(Failure("1 2000000000 2000000000\n0 0 0 1\n", {}, small).what(),
              HasSubstr("promises 2000000000"));
  EXPECT_EQ(Failure("10000000 0\n", {}, small).kind(), ErrorKind::kOutOfMemory);
  const std::string bomb =
      Compressed(Compression::kGzip, Tar({{"a.bin", std::string(2 << 20, 0)}}));
  EXPECT_EQ(Failure(bomb, {}, small).kind(), ErrorKind::kOutOfMemory);
}

TEST(LimitTest, StopsWhenAsked) {
  const std::stop_source source;
  source.request_stop();
  EXPECT_EQ(Failure("a -> b", {}, {.stop = source.get_token()}).kind(), ErrorKind::kStopped);
  EXPECT_EQ(Failure("a -> b", {}, {.time = std::chrono::seconds(0)}).kind(), ErrorKind::kTimedOut);
}

TEST(ReadTest, ReportsAFileThatCannotBeRead) {
  const Folder folder;
  for (const char* const name : {"absent.pa", "."}) {
    EXPECT_THAT([&] { ReadModel(folder / name); },
                ::testing::Throws<Error>(::testing::Property(&Error::kind, ErrorKind::kIo)));
  }
}

}  // namespace
}  // namespace epsim
