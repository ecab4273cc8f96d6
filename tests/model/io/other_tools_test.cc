// Files as PRISM, Storm, CADP, AALpy and Windows leave them.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "epsim/namesakes.h"
#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

using internal::Cat;
using internal::Compression;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::string kLoop = "1 1\n0 0 1\n";
const std::string kInit = "0=\"init\"\n0: 0\n";

struct ModelAndWarnings {
  std::string model;
  std::vector<std::string> warnings;
};

ModelAndWarnings ReadAmong(const Files& files, const std::string& name) {
  const Folder folder;
  for (const auto& [file, content] : files) folder.Put(file, content);
  ModelAndWarnings outcome;
  const auto warn = [&](const std::string& warning) { outcome.warnings.push_back(warning); };
  outcome.model = Describe(ReadModel(folder / name, {.warn = warn}));
  return outcome;
}

// Loops, and reward files that each hold a structure with the file's own name.
Files Loops(const std::vector<std::string>& models, const std::vector<std::string>& rewards) {
  Files files;
  for (const std::string& m : models) files.insert({{m + ".tra", kLoop}, {m + ".lab", kInit}});
  for (const std::string& r : rewards) {
    files[r + ".srew"] = Cat("# Reward structure \"", r, "\"\n1 1\n0 5\n");
  }
  return files;
}

TEST(CompanionTest, GivesNumberedRewardsToTheModelThatPrismWroteThemFor) {
  const Files both = Loops({"m", "m2"}, {"m1", "m2", "m21", "m22"});
  EXPECT_EQ(ReadAmong(both, "m.tra").model, "0 m1=5 m2=5 <> 0:1; init 0:1");
  EXPECT_THAT(ReadAmong(both, "m.tra").warnings, IsEmpty());
  EXPECT_EQ(ReadAmong(both, "m2.tra").model, "0 m21=5 m22=5 <> 0:1; init 0:1");

  const Files first = Loops({"m", "m2"}, {"m1", "m2"});
  EXPECT_EQ(ReadAmong(first, "m.tra").model, "0 m1=5 m2=5 <> 0:1; init 0:1");
  EXPECT_EQ(ReadAmong(first, "m2.tra").model, "0 <> 0:1; init 0:1");
  EXPECT_THAT(ReadAmong(first, "m2.tra").warnings, ElementsAre(HasSubstr("'m2.srew' is not read")));

  const Files each = Loops({"m", "m1", "m2"}, {"m", "m1", "m2"});
  for (const std::string model : {"m", "m1", "m2"}) {
    EXPECT_EQ(ReadAmong(each, model + ".tra").model, Cat("0 ", model, "=5 <> 0:1; init 0:1"));
    EXPECT_THAT(ReadAmong(each, model + ".tra").warnings, IsEmpty());
  }
}

TEST(CompanionTest, TellsBothModelsOfAFileThatCouldBeEithers) {
  const Files files = Loops({"m", "m3"}, {"m1", "m2", "m3"});
  EXPECT_THAT(ReadAmong(files, "m.tra").warnings, ElementsAre(HasSubstr("belong to 'm3.tra'")));
  EXPECT_THAT(ReadAmong(files, "m3.tra").warnings, ElementsAre(HasSubstr("belong to 'm.tra'")));
}

TEST(CompanionTest, KnowsEndingsInCapitalsAndThatOfStormsManual) {
  const ModelAndWarnings capitals = ReadAmong({{"M.TRA.GZ", Compressed(Compression::kGzip, kLoop)},
                                               {"M.LAB", "0=\"on\"\n0: 0\n"},
                                               {"M.Srew", "1 1\n0 4\n"}},
                                              "M.TRA.GZ");
  EXPECT_EQ(capitals.model, "0 {on} 1=4 <> 0:1");
  EXPECT_THAT(capitals.warnings, IsEmpty());
  EXPECT_EQ(Describe(Read("dtmc\n0 0 1\n", {{"m.tra.rew", "0 0 3\n"}, {"m.a.tra.rew", "0 0 2\n"}})),
            "0 <> 0:1 1=3 a=2; init 0:1");
}

TEST(CompanionTest, NamesEachLookalikeThatItLeavesUnread) {
  for (const char* const name : {"M.STA", "m.rew", "m.labels", "m.sta.txt", "m.srew.bz2",
                                 "m1.trew.zip", "m.tra.lab", "m.LAB", "m.lab.gz", "m.choicelab"}) {
    EXPECT_THAT(Warnings(kLoop, {{"m.lab", kInit}, {name, ""}}),
                ElementsAre(HasSubstr(Cat("'", name, "' is not read"))));
  }
  EXPECT_THAT(Warnings(kLoop + "# Labels\n" + kInit, {{"m.srew", "1 0\n"}}),
              ElementsAre(HasSubstr("'m.srew' is not read")));
  Files others = {{"m.lab", kInit}};
  for (const char* const name : {"m.lab.bak", "m.prism", "m2.lab", "more.lab", "m.big.tra",
                                 "m.big.lab", "m.big.state.rew", "m.tra.gz", "m.lab.gz"}) {
    others[name] = "";
  }
  EXPECT_THAT(Warnings(kLoop, others), IsEmpty());
}

TEST(ParallelTest, WeighsEachRewardByItsOwnTransition) {
  const std::string chain = "2 4\n0 1 0.125 a\n0 0 0.5\n0 1 0.375 b\n1 1 1\n";
  const std::string rest = "; 1 <> 1:1; init 0:1";
  const auto beside = [](const std::string& r) { return Files{{"m.lab", kInit}, {"m.trew", r}}; };
  EXPECT_EQ(Describe(Read(chain, beside("2 3\n0 1 8\n0 0 2\n0 1 16\n"))),
            "0 <> 0:1/2 1:1/2 1=8" + rest);
  EXPECT_THAT(Warnings(chain, beside("2 2\n0 1 8\n0 1 0\n")),
              ElementsAre(HasSubstr("action names")));
  EXPECT_EQ(Describe(Read(chain, beside("2 1\n0 1 8\n"))), "0 <> 0:1/2 1:1/2 1=4" + rest);
  EXPECT_THAT(Warnings(chain, beside("2 1\n0 1 8\n")),
              ElementsAre(HasSubstr("2 parallel"), HasSubstr("action names")));

  const Files two = beside("1 2\n0 0 3\n0 0 6\n");
  EXPECT_EQ(Describe(Read("1 3\n0 0 1/3\n0 0 1/3\n0 0 1/3\n", two)), "0 <> 0:1 1=3; init 0:1");
  EXPECT_THAT(Failure("1 3\n0 0 1/2\n0 0 1/4\n0 0 1/4\n", two).what(),
              HasSubstr("m.trew:2: there are 2 rewards for 3 parallel"));
  EXPECT_EQ(Describe(Read(Umb({}, {{"branch-to-target.bin", Words({1, 1, 1})}}))),
            "0 <> 1:1 r=21/10; 1 {On} <> 1:1; init 0:1");
}

TEST(UnnamedRewardsTest, GoByTheSameNumberInEveryFormat) {
  const auto prisms = [](const std::string& names, const std::string& list) {
    const std::string text =
        "// Exported by prism\n" + Drn(Cat("state 0 ", list, "\n"), "@reward_models\n" + names);
    EXPECT_THAT(Warnings(text), IsEmpty());
    return Describe(Read(text));
  };
  EXPECT_EQ(prisms(" \n", "[8, 9]"), "0 1=9 2=8");
  EXPECT_EQ(prisms(" t \n", "[7, 8, 9]"), "0 1=9 3=7 t=8");
  EXPECT_THAT(Warnings(Drn("state 0 [8]\n", "@reward_models\n \n")), IsEmpty());
  EXPECT_EQ(Describe(Read(Drn("state 0 [8, 9]\n", "@reward_models\n 1 \n"))), "0 1=9 2=8");
  EXPECT_THAT(Read(Umb({{"\"r\"", "\"default\""}})).RewardNames(), ElementsAre("1"));
  EXPECT_THAT(Read(Umb({{"\"r\": {", R"("default": {"alias": "default",)"}})).RewardNames(),
              ElementsAre("default"));
}

TEST(DrnTest, WarnsOfWhatMayBeADecimalComma) {
  for (const char* const header : {"@reward_models\ncost \n", "@reward_models\n \n", "\n\n"}) {
    EXPECT_THAT(Warnings(Drn("state 0 [2,5]\n", header)),
                ElementsAre(AllOf(HasSubstr("m.tra:7: "), HasSubstr("decimal comma"))));
  }
}

// States without choices, that have these comments.
Model DrnOfStates(const std::vector<std::string>& comments) {
  std::string text = Cat("@type: MDP\n@nr_states\n", comments.size(), "\n@model\n");
  for (std::size_t s = 0; s < comments.size(); ++s)
    text += Cat("state ", s, "\n//[", comments[s], "]\n");
  return Read(text);
}

TEST(ValuationTest, StormsSpellingBecomesTheUsualOneAndStillFindsItsState) {
  // Storm prints a true Boolean as its name, or in later versions as nothing.
  for (const char* const second : {"on\t& x=-2", "\t& x=-2", " & x = -2"}) {
    const Model model = DrnOfStates({"!on\t& x=0", second});
    EXPECT_EQ(model.StateName(0), "(false,0)");
    EXPECT_EQ(model.StateName(1), "(true,-2)");
    EXPECT_THAT(model.VariableNames(), ElementsAre("on", "x"));
    EXPECT_EQ(model.FindState(second), 1);
    EXPECT_EQ(model.FindState("!on\t& y=0"), std::nullopt);
  }
  EXPECT_EQ(DrnOfStates({"", "!on"}).StateName(0), "(true)");
  for (const char* const other : {"idle", "y=1", "x=high", "x=1 & y=1"}) {
    EXPECT_EQ(DrnOfStates({"x=0", other}).StateName(1), other);
  }
  EXPECT_EQ(DrnOfStates({"idle"}).StateName(0), "idle");
}

TEST(ValuationTest, BothSpellingsStayOneNameInPaFiles) {
  const Model respelt = Read(R"pa(state "(false,0)" "(true,1)")pa");
  EXPECT_EQ(respelt.FindState("on\t& x=1"), 1);
  EXPECT_EQ(SameNamedStates(Read(R"(state "\x09& x=1" "!on\x09& x=0")"), respelt),
            (std::vector<std::pair<StateId, StateId>>{{0, 1}, {1, 0}}));
}

TEST(ValuationTest, NamesakesHaveEqualValuesInWhateverOrder) {
  using Pairs = std::vector<std::pair<StateId, StateId>>;
  const auto prisms = [](const std::string& names) { return Read("2 0\n", {{"m.sta", names}}); };
  const Model storms = DrnOfStates({"\t& !on\t& x=0", "\t& \t& x=1"});
  EXPECT_EQ(SameNamedStates(prisms("(x,k,on,up)\n0:(1,7,true,true)\n1:(0,7,false,true)"), storms),
            (Pairs{{0, 1}, {1, 0}}));
  EXPECT_THAT(SameNamedStates(prisms("(x,k,on)\n0:(1,7,true)\n1:(0,8,false)"), storms), IsEmpty());
  EXPECT_EQ(SameNamedStates(Read(R"(state "\x09& \x09& x=1")"), storms), (Pairs{{0, 1}}));

  const Model grid = prisms("(x,y)\n0:(0,1)\n1:(1,0)");
  EXPECT_EQ(SameNamedStates(grid, prisms("(y,x)\n0:(0,1)\n1:(1,1)")), (Pairs{{1, 0}}));
  EXPECT_EQ(SameNamedStates(grid, prisms("(i,j)\n0:(0,1)\n1:(1,1)")), (Pairs{{0, 0}}));
}

TEST(ChainTest, WarnsOnceThatItsActionNamesAreLeftOut) {
  const auto drn = [](const std::string& action) {
    return Cat("@type: DTMC\n@nr_states\n1\n@model\nstate 0\naction ", action, "\n0 : 1\n");
  };
  const auto umb = [](const std::string& owners, const std::string& name) {
    return Umb({{"\"#choice-actions\": 0", owners == "choices"
                                               ? R"("#choice-actions": 1)"
                                               : R"("#choice-actions": 0, "#branch-actions": 1)"}},
               {{"actions/" + owners + "/strings.bin", name},
                {"actions/" + owners + "/string-mapping.bin", Words({0, name.size()})}});
  };
  for (const std::string& text :
       {std::string("2 2\n1 1 1 go\n0 0 1 stop\n"), std::string("dtmc\n0 0 1 go\n"), drn("go"),
        umb("choices", "go"), umb("branches", "go")}) {
    EXPECT_THAT(Warnings(text, {{"m.lab", kInit}}), ElementsAre(HasSubstr("action names")));
  }
  for (const std::string& text :
       {drn("0"), drn("__NOLABEL__"), umb("choices", ""), umb("branches", "")}) {
    EXPECT_THAT(Warnings(text), IsEmpty());
  }
}

// The header of a link: `kind` is '1' for a hard one, and '2' for a symbolic one.
std::string TarLink(char kind, const std::string& name, const std::string& target) {
  std::string header = Tar({{name, ""}}).substr(0, 512);
  header[156] = kind;
  header.replace(157, target.size(), target).replace(148, 8, 8, ' ');
  unsigned sum = 0;
  for (const char byte : header) sum += static_cast<unsigned char>(byte);
  for (std::size_t place = 154; place-- > 148; sum /= 8)
    header[place] = static_cast<char>('0' + sum % 8);
  return header;
}

TEST(UmbTest, FollowsLinksAndTellsOfAnAbsentLabel) {
  const std::string umb = Umb({{R"("aps": {)", R"("aps": {"too": {"applies-to": ["states"],
                                                          "type": {"type": "bool"}},)"}});
  const std::string name = "annotations/aps/too/states/values.bin";
  for (const std::string& link : {TarLink('1', name, "./annotations/aps/on/states/values.bin"),
                                  TarLink('2', name, "../../on/states/values.bin")}) {
    EXPECT_THAT(Read(link + umb).Labels(1), ElementsAre("On", "too"));
  }
  EXPECT_THAT(Failure(TarLink('2', name, "/elsewhere.bin") + umb).what(), HasSubstr("is a link"));
  EXPECT_THAT(Warnings(umb), ElementsAre(HasSubstr("'too' holds nowhere")));
}

TEST(UmbTest, RefusesAnArchiveThatIsCutAtAnyBlock) {
  const std::string whole = Umb({});
  for (std::size_t size = 512; size < whole.find_last_not_of('\0') + 512; size += 512) {
    EXPECT_THAT(Failure(whole.substr(0, size)).what(), HasSubstr("cut short")) << size;
  }
}

TEST(CadpTest, RefusesWhatIsNoDistributionOfOneAction) {
  const Error mixed = Failure("des (0,2,2)\n(0,\"a; prob 0.5\",0)\n(0,\"b; prob 0.5\",1)\n");
  EXPECT_EQ(mixed.kind(), ErrorKind::kUnsupported);
  EXPECT_THAT(mixed.what(), HasSubstr(":3: the 'prob' transitions of state 0"));
  for (const char* const label : {"\"rate 3\"", "\"a; rate .5\"", "rate 3"}) {
    EXPECT_THAT(Failure(Cat("des (0,1,1)\n(0,", label, ",0)\n")).what(),
                AllOf(HasSubstr("continuous time"), HasSubstr(".drn")));
  }
  EXPECT_THAT(Failure("des (0,1,2)\n(0,\"prob 1\",0 1/2 1)\n").what(), HasSubstr("keep one"));
  EXPECT_THAT(Failure("des (0,1,1)\n(0,\"prob 0,5\",0)\n").what(), HasSubstr("not a number"));
  EXPECT_EQ(Describe(Read("des (0,1,1)\n(0,\"rate limit\",0)\n")), "0 <rate limit> 0:1; init 0:1");
}

TEST(CadpTest, WritesNoActionThatWouldReadAsAProbability) {
  const Folder folder;
  EXPECT_THAT([&] { WriteModel(Read("init s\ns \"a; prob 1\" -> s\n"), folder / "m.aut"); },
              ::testing::ThrowsMessage<Error>(HasSubstr("'a; prob 1'")));
}

TEST(AalpyTest, ReadsGraphvizHoweverItIsLaidOut) {
  const Model model = Read(
      "/* A\nchain */ DiGraph \"a b\" { rankdir=LR; node [shape=box] \"x y\" [label=\"say \\\"h\\\n"
      "i\\\"\"][color=red]\nglobal [\nlabel=b ] \"x y\"->global[label=0.5] // Half.\n"
      "\"x y\" -> \"x y\" [label=\".5\"] __start0 -> global }");
  EXPECT_EQ(Describe(model), "0 {say \"hi\"} <> 0:1/2 1:1/2; 1 {b}; init 1:1");
  EXPECT_EQ(model.StateName(0), "x y");
  EXPECT_EQ(Describe(Read("digraph go -> b")), "0 <go> 1:1; 1");
  EXPECT_THAT(Warnings("digraph { a [label=init] __start0 -> a }"),
              ElementsAre(HasSubstr("'init' is observed only")));
}

TEST(AalpyTest, WarnsOfAChainsStateWithoutEdges) {
  const auto graph = [](const std::string& label) {
    return Cat("digraph { a [label=x] b [label=y] __start0 -> a a -> b [label=\"", label, "\"] }");
  };
  EXPECT_THAT(Warnings(graph("1")), ElementsAre(HasSubstr("AALpy stays there")));
  EXPECT_THAT(Warnings(graph("go:1")), IsEmpty());
}

TEST(AalpyTest, KeepsBackslashesAsGraphvizDoes) {
  const Model model =
      Read(R"(digraph { a [label="x\\y"] b [label="x\y"] c [label="z\\"] __start0 -> a })");
  EXPECT_THAT(model.LabelNames(), ElementsAre(R"(x\\y)", R"(x\y)", R"(z\\)"));
}

TEST(AalpyTest, RefusesOtherGraphs) {
  const auto failure = [](const std::string& body) {
    return std::string(Failure(Cat("digraph {\n__start0 -> a\n", body, "\n}")).what());
  };
  for (const std::string label : {"i/o", "0", ""}) {
    EXPECT_THAT(failure("a [label=x]\na -> a [label=\"" + label + "\"]"),
                HasSubstr(":4: an edge has the label"));
  }
  EXPECT_THAT(failure("a [label=a] a -> a [label=\"i/o:1.0\"]"), HasSubstr("Mealy"));
  EXPECT_THAT(failure("a [label=x]\na -> b [label=\"i:1\"]"), HasSubstr(":4: the node 'b' has no"));
  EXPECT_THAT(failure("a [label=x] a [label=y]"), HasSubstr("another label"));
  EXPECT_THAT(failure("/* a"), HasSubstr(":3: the comment never ends"));
  EXPECT_THAT(Failure("digraph { a [label=x]").what(), HasSubstr("the file ends"));
  const Folder folder;
  WriteModel(Read("a \"go:1\" -> a\n"), folder / "m.dot");
  EXPECT_THAT(Failure(folder.Get("m.dot")).what(), HasSubstr("only drawings"));
}

TEST(NormalizeTest, IsTheRemedyForARowInEveryFormat) {
  const std::map<std::string, std::string> states = {
      {"2 3\n0 0 1\n1 0 0.34\n1 1 0.68\n", "1"},
      {"a -> a\nb -> a: 0.34, b: 0.68\n", "'b'"},
      {"des (0,2,2)\n(0,a,0)\n(1,a,0 34/100 1 68/100 0)\n", "1"},
      {"des (0,3,2)\n(0,a,0)\n(1,\"prob 0.34\",0)\n(1,\"prob 0.68\",1)\n", "1"},
      {"@type: DTMC\n@nr_states\n2\n@model\nstate 0\nstate 1\naction 0\n0 : 0.34\n1 : 0.68\n", "1"},
      {"digraph {a [label=x] b [label=y] b -> a [label=.34] b -> b [label=.68] __start0 -> a}",
       "'b'"}};
  for (const auto& [text, state] : states) {
    EXPECT_THAT(Failure(text).what(),
                AllOf(HasSubstr("in state " + state + ", the probabilities sum to 51/50"),
                      HasSubstr("normalize the rows")));
    const Model model = Read(text, {}, {.normalize = true});
    EXPECT_EQ(Describe(model.Choices(1)[0].distribution), " 0:1/3 1:2/3") << text;
    EXPECT_GE(model.rounding(), Rational(1, 50));
    EXPECT_LE(model.rounding(), Rational(1, 40));
  }
}

TEST(NormalizeTest, ScalesUpAndWeighsRewardsByTheScaledRow) {
  EXPECT_EQ(Describe(Read("a -> a: 0.1, b: 0.3\nb ->\n", {}, {.normalize = true})),
            "0 <> 0:1/4 1:3/4; 1 <>");
  EXPECT_EQ(Describe(Read("2 3\n0 0 0.33\n0 1 0.33\n0 1 0.33\n",
                          {{"m.trew", "2 2\n0 1 3\n0 1 9\n"}}, {.normalize = true})),
            "0 <> 0:1/3 1:2/3 1=4; 1 <> 1:1; init 0:1");
}

TEST(EncodingTest, ReadsEveryPlaneAndRefusesHalfACharacter) {
  // Long enough for a pair of surrogates to straddle every buffer.
  std::u16string wide = u"\uFEFFstate a\u00E9\u20AC";
  std::string name = "a\xC3\xA9\xE2\x82\xAC";
  for (int i = 0; i < 30'000; ++i) {
    wide += u"\U0001F600x";
    name += "\xF0\x9F\x98\x80x";
  }
  const std::string bytes = Widened(wide, 2, false);
  EXPECT_TRUE(Read(bytes).StateName(0) == name);
  EXPECT_THAT(Failure(bytes + "c").what(), HasSubstr("UTF-16"));
  EXPECT_THAT(Failure(Widened(u"a -> b\xD83D and more", 2, true)).what(), HasSubstr("UTF-16"));
  EXPECT_THAT(Failure(Widened(u"a -> b\xDE00\xDE00", 2, true)).what(), HasSubstr("UTF-16"));
  EXPECT_THAT(Failure(Widened(u"a -> b\xD83D", 2, false)).what(), HasSubstr("UTF-16"));
  EXPECT_THAT(Failure(Widened(u"a -> b\xD83D", 4, false)).what(), HasSubstr("UTF-32"));
}

TEST(PackingTest, RefusesOtherPackingsByName) {
  EXPECT_THAT(Failure("PK\x03\x04...").what(), HasSubstr("packed with zip"));
  EXPECT_THAT(Failure(kLoop, {{"m.lab", "BZh91AY&SY..."}}).what(),
              HasSubstr("m.lab: the file is packed with bzip2"));
  EXPECT_EQ(Read("BZh9 -> BZh9\n").StateName(0), "BZh9");
}

TEST(PackingTest, ChecksEveryGzipStreamToItsEnd) {
  const auto gzip = [](const std::string& text) { return Compressed(Compression::kGzip, text); };
  const auto with_wrong_length = [](std::string bytes) {
    bytes.back() = 1;
    return bytes;
  };
  const std::string good = gzip("a -> b\n");
  const std::string bad = with_wrong_length(good);
  const std::string padding(300'000, '\n');
  for (const std::string& bytes : {bad + good, good + bad, gzip(bad), good + "b -> a\n",
                                   with_wrong_length(gzip("nonsense" + padding)),
                                   with_wrong_length(gzip("des (0,1,1)\n(0,a,0)\x04" + padding))}) {
    EXPECT_THAT(Failure(bytes).what(), HasSubstr("m.tra: the archive is damaged"));
  }
}

}  // namespace
}  // namespace epsim
