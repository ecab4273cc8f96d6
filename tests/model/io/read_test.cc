#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <sstream>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

using internal::Cat;
using internal::Compression;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// A file whose `free` lines stand alone, and so may come in any order.
struct Text {
  std::string head;
  std::string free = {};
};

struct Sample {
  Text model;
  std::map<std::string, Text> beside;
  std::string expected;
};

// One pump: it starts, perhaps jams, and wears while it runs.
const char* const kPump =
    "0 <start> 1:7/8 2:1/8 wear=2 <wait> 0:1; 1 {on} wear=3/2 <> 0:1; 2 <> 2:1; init 0:1";

std::vector<Sample> Samples() {
  const Text prism_labels = {"0=\"on\" 1=\"init\"\n", "0: 1\n1: 0\n"};
  const std::string lines = "0 0 1 0.875 start\n0 0 2 1/8 start\n0 1 0 1 wait\n1 0 0 1\n";
  const std::string wear = "# Reward structure \"wear\"\n";
  return {
      {{"state off on jam\noff start -> on: 0.875, jam: 1/8 [wear = 2]\n",
        "off wait -> off # a -> b\non->off\njam -> jam\ninit off\nlabel on: on\n"
        "reward wear: on = 1.5\n"},
       {},
       kPump},
      {{"# Transitions (MDP)\n3 3 4\n", lines},
       {{"m.lab", prism_labels},
        {"m.sta", {"(x,b)\n", "0:(0,false)\n1:(1,true)\n2:(2,true)\n"}},
        {"m1.srew", {wear + "# State rewards\n3 1\n", "1 1.5\n"}},
        {"m1.trew", {"# Reward structure: \"wear\"\n3 3 2\n", "0 0 1 1\n0 0 2 9\n"}}},
       kPump},
      {{"3 3 4\n0 0.875:1 0.125:2 start\n", "0 1:0 wait\n1 1:0\n"},
       {{"m.lab", prism_labels},
        {"m.srew", {wear + "3 1\n1 1.5\n"}},
        {"m.trew", {wear + "3 3 2\n0 2:1 2:2\n", "0\n1\n"}}},
       kPump},
      {{"# Transitions (MDP)\n3 3 4\n- - 0 -\n" + lines + "\n" + wear +
        "# Transition rewards\n3 3 2\n0 0 1 2\n0 0 2 2\n\n# Labels\n0=\"on\"\n1: 0\n\n" + wear +
        "# State rewards\n3 1\n1 1.5\n"},
       {},
       kPump},
      {{"MDP\n", "0 0 1 0.875\n0 0 2 0.125\n0 0 0 0\n0 5 0 1\n1 0 0 1\n"},
       {{"m.lab", {"#DECLARATION\ninit on\n#END\n", "0 init\n1 on\n"}},
        {"m.choicelab", {"#DECLARATION\nstart wait\n#END\n", "0 0 start\n0 5 wait\n"}},
        {"m.wear.state.rew", {"", "1 1.5\n2 0\n"}},
        {"m.wear.trans.rew", {"rewards\n", "0 0 1 1\n0 0 2 9\n"}}},
       kPump},
      {{"// a -> b\n@type: MDP\n@parameters\n\n@placeholders\n$jam : 1/8\n@reward_models\nwear \n"
        "@nr_states\n3\n@model\nstate 0 init\n\taction start [2]\n\t\t2 : $jam\n\t\t1 : 0.875\n"
        "\taction wait [0]\n\t\t0 : 1\nstate 1 [1.5] \"on\"\n\taction __NOLABEL__\n\t\t0 : 1\n"
        "state 2\n\taction __NOLABEL__\n\t\t2 : 1\n"},
       {},
       kPump},
      {{"des (0 1/4 1, 3, 3)\n", "(0,\"b|a(1,2)\",1 1 / 5 2 2/10 1)\n(1, go , 2)\n(2,\"i\",0)\n"},
       {},
       "0 <a(1,2)|b> 1:4/5 2:1/5; 1 <go> 2:1; 2 <i> 0:1; init 0:1/4 1:3/4"},
      {{"2 4\n", "0 0 0.3333333333 left\n0 1 0.3333333333 right\n0 1 0.3333333333 up\n1 0 1\n"},
       {},
       "0 <> 0:1/3 1:2/3; 1 <> 0:1; init 0:1"},
      // Without its last line, this row would be near enough to 1 to be mended.
      {{"2 3\n", "0 0 0.999999\n1 1 1\n0 1 0.000001\n"},
       {},
       "0 <> 0:999999/1000000 1:1/1000000; 1 <> 1:1; init 0:1"},
      {{"2 3 3\n", "0 0 1 go\n0 1 0\n1 0 1\n"}, {}, "0 <go> 1:1 <> 0:1; 1 <> 1:1; init 0:1"},
      // A strategy, as PRISM wrote it before version 4.9.
      {{"2 3\n", "0 0 1 0.25 go\n0 0 0 0.75 go\n1 0 1 1\n"},
       {},
       "0 <go> 0:3/4 1:1/4; 1 <> 1:1; init 0:1"},
      // CADP's labels.
      {{"des (0, 6, 3)\n",
        "(0, \"a; prob 0.875\", 1)\n(1, prob 0.333333, 0)\n(0, \"a; prob 0.125\", 2)\n"
        "(1, \"prob 0.333333\", 1)\n(1, \"prob 0.333333\", 2)\n(2, \"b!\"x,y\"\", 2)\n"},
       {},
       "0 <a> 1:7/8 2:1/8; 1 <> 0:1/3 1:1/3 2:1/3; 2 <b!\"x,y\"> 2:1; init 0:1"},
      {{"digraph g {\n7 [label=\"off\"];\ns1 [label=\"on\"];\n7 -> s1  [label=\"a:b:0.875\"];\n"
        "7 -> 7  [label=\"wait:1.0\"];\n7 -> 7  [label=\"a:b:0.125\"];\n"
        "__start0 [label=\"\", shape=none];\n__start0 -> s1  [label=\"\"];\n}\n"},
       {},
       "0 {off} <a:b> 0:1/8 1:7/8 <wait> 0:1; 1 {on}; init 1:1"},
  };
}

template <class Save>
void ExpectEverySampleWhenSaved(const Save& save) {
  for (const Sample& sample : Samples()) {
    Files beside;
    for (const auto& [name, text] : sample.beside) beside[name] = save(text);
    const std::string model = save(sample.model);
    EXPECT_EQ(Describe(Read(model, beside)), sample.expected) << model;
  }
}

TEST(ReadTest, GivesOneModelHoweverAnEditorSavedIt) {
  for (const char* const blank : {" ", "\t", "  "}) {
    for (const char* const ending : {"\n", "\r\n", "\r", "\n\n \n", " \t\n", "\n  "}) {
      ExpectEverySampleWhenSaved([&](const Text& text) {
        return absl::StrReplaceAll(text.head + text.free, {{"\n", ending}, {" ", blank}});
      });
    }
  }
  ExpectEverySampleWhenSaved([](const Text& text) {
    const std::string whole = "\xEF\xBB\xBF" + text.head + text.free;
    return whole.substr(0, whole.size() - 1);
  });
}

TEST(ReadTest, ReadsWideTextWithOrWithoutItsMark) {
  for (const std::size_t unit_bytes : {2, 4}) {
    for (const bool is_big_endian : {false, true}) {
      for (const std::u16string mark : {u"\uFEFF", u""}) {
        ExpectEverySampleWhenSaved([&](const Text& text) {
          const std::string whole = text.head + text.free;
          return Widened(mark + std::u16string(whole.begin(), whole.end()), unit_bytes,
                         is_big_endian);
        });
      }
    }
  }
}

TEST(ReadTest, TakesLinesInAnyOrder) {
  std::mt19937 random(1);
  for (int round = 0; round < 10; ++round) {
    ExpectEverySampleWhenSaved([&](const Text& text) {
      std::vector<std::string> lines = absl::StrSplit(text.free, '\n');
      std::shuffle(lines.begin(), lines.end(), random);
      return text.head + absl::StrJoin(lines, "\n");
    });
  }
}

TEST(ReadTest, UnpacksByContent) {
  for (const Compression compression : {Compression::kGzip, Compression::kXz}) {
    ExpectEverySampleWhenSaved(
        [&](const Text& t) { return Compressed(compression, t.head + t.free); });
    const std::string drn = Samples()[5].model.head;
    EXPECT_EQ(Describe(Read(Compressed(compression, Tar({{"./any", drn}})))), kPump);
    const std::string bytes = Compressed(compression, drn);
    EXPECT_THAT(Failure(bytes.substr(0, bytes.size() / 2)).what(), HasSubstr("cut short"));
  }
}

TEST(ReadTest, NoticesADamagedByteInAGzipFile) {
  const std::string text = "a -> b: 1/3, c: 1/7\nb -> c\nc -> a: 0.125\n";
  const std::string expected = Describe(Read(text));
  const std::string bytes = Compressed(Compression::kGzip, text);
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 3) {
    std::string damaged = bytes;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    const Error outcome = Failure(damaged);
    EXPECT_TRUE(outcome.kind() == ErrorKind::kBadInput ||
                outcome.cause() == "accepted: " + expected)
        << outcome.what();
  }
  EXPECT_EQ(Describe(Read(bytes + std::string(200'000, '\0'))), expected);
  EXPECT_EQ(Describe(Read(Compressed(Compression::kGzip, "# Joined.\n") + bytes)), expected);
}

TEST(ReadTest, ReadsSingleFilesFromAStream) {
  for (const Sample& sample : Samples()) {
    if (!sample.beside.empty()) continue;
    std::istringstream in(sample.model.head + sample.model.free);
    in.exceptions(std::ios::failbit);
    EXPECT_EQ(Describe(ReadModel(in, "-")), sample.expected);
  }
}

TEST(ReadTest, ReadsLinesAndCommentsThatOutgrowTheBuffer) {
  const std::string name(300'000, 'x');
  EXPECT_EQ(Read(Cat("#", name, "\n", name, " -> ", name)).StateName(0), name);
}

TEST(ReadTest, TellsApartLongWordsThatDifferOnlyInTheMiddle) {
  const Model model = Read("des (0,2,1)\n(0,12345678a12345678,0)\n(0,12345678b12345678,0)\n");
  EXPECT_THAT(model.ActionNames(), ElementsAre("12345678a12345678", "12345678b12345678"));
}

TEST(ReadTest, TakesAResidueBelowZeroForZero) {
  for (const char* const text :
       {"a -> a: ?, b: 1", "2 2\n0 0 ?\n0 1 1", "mdp\n0 0 0 ?\n0 0 1 1",
        "@type: MDP\n@nr_states\n2\n@model\nstate 0\naction 0\n0 : ?\n1 : 1\nstate 1",
        R"(digraph {a [label=x] b [label=y] a->a [label="?"] a->b [label=1] __start0->a})"}) {
    const auto with = [&](const char* number) {
      return absl::StrReplaceAll(text, {{"?", number}});
    };
    for (const char* const residue : {"-5.551115123125783e-17", "-5.55112e-17"}) {
      const Model model = Read(with(residue));
      EXPECT_EQ(Describe(model.Choices(0)[0].distribution), " 1:1") << text;
      EXPECT_GT(model.rounding().ToDouble(), 5.5e-17);
    }
    for (const char* const negative : {"-1e-9", "-1/100000000000000000"}) {
      EXPECT_THAT(Failure(with(negative)).what(), HasSubstr("is negative"));
    }
  }
}

TEST(PaTest, NumbersDeclaredStatesFirstWhereverTheyAreDeclared) {
  const Model model = Read("init -> des\ndes \"a \\\"b\\x0a\" ->\nstate last des\nalphabet x y\n");
  EXPECT_EQ(Describe(model), "0; 1 <a \"b\n>; 2 <> 1:1");
  EXPECT_EQ(model.StateName(2), "init");
  EXPECT_THAT(model.Alphabet(), ElementsAre("a \"b\n", "x", "y"));
}

TEST(PaTest, WarnsOfStatesThatLookLikeSlips) {
  const std::map<std::string, std::string> slips = {
      {"label bad: Worn", ":3: the state 'Worn' occurs in no choice"},
      {"init nwe", ":3: the state 'nwe' occurs in no choice"},
      {"reward r: x = 1, y = 2", "(and 1 more like it)"},
      {"new fix -> worn;", ":3: the state 'worn;' has a semicolon"},
      {"state new worn;", "'worn;' has a semicolon"},
      {"new fix -> Worn", ":3: the state 'Worn' has no choice, and looks like 'worn'"},
      {"new fix -> worn.", "looks like 'worn'"}};
  const std::string model = "new use -> worn\nworn use -> worn: 1/2, dead: 1/2\n";
  for (const auto& [line, says] : slips) {
    EXPECT_THAT(Warnings(model + line), ElementsAre(HasSubstr(says)));
  }
  for (const char* const meant : {"label bad: dead", "label bad: Worn\nstate Worn",
                                  "new fix -> \"worn;\"", "Worn -> worn", "new fix -> worn'"}) {
    EXPECT_THAT(Warnings(model + meant), IsEmpty()) << meant;
  }
}

TEST(ExplicitTest, FindsCompressedCompanionsButNotThoseOfAnotherModel) {
  const Model model =
      Read("1 1\n0 0 1\n", {{"m.sta.xz", Compressed(Compression::kXz, "(x)\n0:(7)")},
                            {"m2.srew", "1 1\n0 5\n"},
                            {"m3.srew", "1 1\n0 6\n"},
                            {"m3.tra", ""}});
  EXPECT_EQ(model.StateName(0), "(7)");
  EXPECT_EQ(Describe(model), "0 2=5 <> 0:1; init 0:1");
}

TEST(ExplicitTest, TakesInitialStatesFromTheLabelsOrWarns) {
  const std::string chain = "2 2\n0 0 1\n1 1 1\n";
  EXPECT_THAT(Warnings(chain), ElementsAre(HasSubstr("no m.lab")));
  EXPECT_THAT(Read(chain, {{"m.lab", "0=\"a\"\n"}}).initial_distributions(), IsEmpty());
  EXPECT_EQ(Read(chain, {{"m.lab", "0=\"init\"\n0: 0\n1: 0 0\n"}}).initial_distributions().size(),
            2);
  EXPECT_THAT(Warnings(chain, {{"m.lab", "0=\"a\""}, {"m.sta", "0:(1)\n1:(1)\n"}}),
              ElementsAre(HasSubstr("go by their numbers")));
}

TEST(ExplicitTest, WarnsOfRewardsThatCountForNothing) {
  const Files beside = {
      {"m.lab", "#DECLARATION\n#END\n"}, {"m.state.rew", ""}, {"m.trans.rew", "0 0 7\n"}};
  EXPECT_THAT(Warnings("dtmc\n0 1 1\n", beside),
              ElementsAre(HasSubstr("is empty"), HasSubstr("never taken")));
}

TEST(ExplicitTest, ObeysTheOptions) {
  EXPECT_EQ(Describe(Read("2 1\n0 1 1\n", {}, {.deadlocks = Deadlocks::kStuck})),
            "0 <> 1:1; 1; init 0:1");
  EXPECT_EQ(Describe(Read("a -> b", {}, {.deadlocks = Deadlocks::kLoop})), "0 <> 1:1; 1 <> 1:1");
  EXPECT_EQ(Describe(Read("1 1\n0 0 0.5\n", {}, {.subdistributions = true})),
            "0 <> 0:1/2; init 0:1");
  EXPECT_EQ(Describe(Read("a -> a: 0.3333333333", {}, {.numbers = NumberRule::kLiteral})),
            "0 <> 0:3333333333/10000000000");
  EXPECT_EQ(Describe(Read("0 1 1\n1 1 1\n", {}, {.format = Format::kStorm})),
            "0 <> 1:1; 1 <> 1:1; init 0:1");
}

TEST(DrnTest, TakesPositionsForNoNamesAndKeepsValuations) {
  const Model model = Read(Drn("state 0 \"x = 1\"\n//[x=1]\naction 0\n0 : 1\naction 1\n0 : 1\n"));
  EXPECT_EQ(Describe(model), "0 {x = 1} <> 0:1 <> 0:1");
  EXPECT_EQ(model.StateName(0), "(1)");
  EXPECT_EQ(Describe(Read(Drn("state 0\naction 1\n0 : 1\n"))), "0 <1> 0:1");
}

TEST(DrnTest, KeepsNamedAndUnnamedRewardsApart) {
  EXPECT_EQ(Describe(Read(Drn("state 0 [4, 5]\n", "@reward_models\n time \n"))), "0 1=4 time=5");
  EXPECT_THAT(Warnings(Drn("state 0 init [1]\n")), ElementsAre(HasSubstr("before labels")));
}

TEST(UmbTest, ReadsDoublesBranchRewardsAndValuations) {
  const Model model = Read(Umb({}));
  EXPECT_EQ(Describe(model), "0 <> 0:9/10 1:1/10 r=21/10; 1 {On} <> 1:1; init 0:1");
  EXPECT_EQ(model.StateName(0), "(-2,false)");
  EXPECT_EQ(model.StateName(1), "(2,true)");
}

}  // namespace
}  // namespace epsim
