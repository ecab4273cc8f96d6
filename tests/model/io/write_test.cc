#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>
#include <map>
#include <ostream>
#include <random>
#include <stop_token>

#include "epsim/minimize.h"
#include "model/io/streams/descriptor.h"
#include "model/io/streams/output_files.h"
#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

namespace fs = std::filesystem;
using internal::Cat;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::ThrowsMessage;

// Seeded models. Each has few of the features that some format refuses, so
// that every format gets many which it can hold.
class RandomModels {
 public:
  explicit RandomModels(unsigned seed) : random_(seed) {}

  Model Next() {
    ModelBuilder builder;
    states_ = 1 + Below(4);
    odd_names_ = Below(3) == 0;
    const bool named = Below(2) == 0;
    const bool is_chain = Below(3) == 0;
    const bool annotated = Below(3) != 0;
    const std::size_t first_name = Below(kOddNames.size());
    for (std::size_t s = 0; s < states_; ++s) {
      named ? builder.AddState(kOddNames[(first_name + s) % kOddNames.size()]) : builder.AddState();
    }
    for (StateId s = 0; s < states_; ++s) {
      for (std::size_t left = is_chain ? 1 : (Below(16) + 7) / 8; left > 0; --left) {
        Choice choice = {is_chain ? "" : Name(), Row()};
        if (annotated && Below(2) == 0) choice.rewards[Name("r")] = Reward();
        builder.AddChoice(s, choice);
      }
      if (annotated) builder.AddLabel(s, Name("l"));
      if (annotated && Below(2) == 0) builder.SetReward(s, Name("r"), Reward());
    }
    Below(8) == 0 ? builder.AddInitialDistribution(Row()) : builder.AddInitial(State());
    if (Below(8) == 0) builder.AddInitial(State());
    return builder.Build();
  }

 private:
  static constexpr auto kOddNames = std::to_array<std::string_view>(
      {"",           "0",           "1",         "two words",   " edge ",   "a->b",  "#hash",
       "say \"hi\"", "back\\slash", "new\nline", "tab\t",       "\x1b[31m", "\xFF",  "caf\xC3\xA9",
       "b|a",        "f(x, y)",     "[1]",       "x = 1: 2",    "send!",    "state", "des",
       "@model",     "//",          "$p",        "__NOLABEL__", "../up",    "=1+1",  {"nul\0", 4}});

  std::size_t Below(std::size_t bound) { return random_() % bound; }
  StateId State() { return static_cast<StateId>(Below(states_)); }

  std::string Name(std::string_view prefix = "") {
    if (odd_names_ && Below(3) == 0) return std::string(kOddNames[Below(kOddNames.size())]);
    return Cat(prefix, std::array{"", "a", "Go"}[Below(3)]);
  }

  // Among them are decimals that reading would round, and numbers past 64 bits.
  Rational Probability() {
    return Rational::Parse(std::array{"1/2", "1/3", "0.1", "1e-15", "0.3333333333", "1e-70",
                                      "0.09999999999999998", "5/36893488147419103233"}[Below(8)]);
  }

  Rational Reward() {
    return Below(2) == 0 ? -Probability()
                         : Rational::Parse(std::array{"2", "999999999999999999"}[Below(2)]);
  }

  Distribution Row() {
    if (Below(3) == 0) return {{State(), 1}};
    const Rational part = Probability();
    if (Below(32) == 0) return {{State(), part}};
    return {{State(), part}, {State(), 1 - part}};
  }

  std::mt19937 random_;
  std::size_t states_ = 0;
  bool odd_names_ = false;
};

std::vector<std::string> StateNames(const Model& model) {
  std::vector<std::string> names;
  for (StateId s = 0; s < model.state_count(); ++s) names.push_back(model.StateName(s));
  return names;
}

// Returns the warnings.
std::string Write(const Model& model, const fs::path& path, bool doubles = false) {
  std::string warnings;
  const auto warn = [&](const std::string& text) { warnings += text + "\n"; };
  WriteModel(model, path, {.warn = warn, .doubles = doubles});
  return warnings;
}

class RoundTripTest : public ::testing::TestWithParam<std::string> {};

TEST_P(RoundTripTest, GivesTheSameModelUnlessRefused) {
  constexpr int kModels = 60;
  RandomModels models(7);
  int written = 0;
  for (int round = 0; round < kModels; ++round) {
    const Folder folder;
    const Model model = models.Next();
    SCOPED_TRACE(Describe(model));
    std::string warnings;
    try {
      warnings = Write(model, folder / GetParam());
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), AllOf(HasSubstr("cannot hold"), HasSubstr("write a .pa")));
      EXPECT_THAT(folder.Names(), IsEmpty());
      continue;
    }
    ++written;
    const Model back = ReadModel(folder / GetParam());
    EXPECT_EQ(Describe(back), Describe(model));
    EXPECT_EQ(back.RewardNames(), model.RewardNames());
    EXPECT_EQ(back.rounding(), Rational());
    if (warnings.find("names of the states") == std::string::npos) {
      EXPECT_EQ(StateNames(back), StateNames(model));
    }
  }
  EXPECT_GE(written, GetParam() == "m.pa" ? kModels : kModels / 10);
}

INSTANTIATE_TEST_SUITE_P(Formats, RoundTripTest,
                         ::testing::Values("m.pa", "m.tra", "m.tra.gz", "m.pexp", "m.drn",
                                           "m.drn.gz", "m.aut", "m.umb"));

// Files that were written so must open in every later release.
TEST(WriteTest, WritesVersionOneOfPa) {
  const std::string text = R"(# epsim model, format version 1
state off "on \"air\"" stuck
init off: 1/4, stuck: 1/2
init off
label busy: "on \"air\""
label unused:
alphabet repair
reward cost: off = -3/2
off start? -> off: 1/3, "on \"air\"": 2/3 [cost = 12345678901/1]
"on \"air\"" -> off
stuck "new\x0aline" ->
)";
  const Folder folder;
  EXPECT_EQ(Write(Read(text), folder / "m.pa"), "");
  EXPECT_EQ(folder.Get("m.pa"), text);
  WriteModel(Model(), folder / "empty.pa.xz");
  EXPECT_EQ(ReadModel(folder / "empty.pa.xz").state_count(), 0);
}

TEST(WriteTest, WritesPrismFilesWithoutCommentsOrNeedlessFractions) {
  const Folder folder;
  const Model model = Read(R"pa(init "(0,true)"
      "(0,true)" go -> "(0,true)": 1/4, "(-1,false)": 3/4
      "(-1,false)" -> "(0,true)"
      label done: "(-1,false)")pa");
  EXPECT_THAT(Write(model, folder / "m.tra"), HasSubstr("called x1, x2"));
  EXPECT_EQ(folder.Get("m.tra"), "2 2 3\n0 0 0 0.25 go\n0 0 1 0.75 go\n1 0 0 1\n");
  EXPECT_EQ(folder.Get("m.lab"), "0=\"init\" 1=\"done\"\n0: 0\n1: 1\n");
  EXPECT_EQ(folder.Get("m.sta"), "(x1,x2)\n0:(0,true)\n1:(-1,false)\n");
}

TEST(WriteTest, RefusesWhatAnAnswerDependsOnAndWarnsOfTheRest) {
  const Folder folder;
  const auto refusal = [&](const std::string& text, std::string_view name) -> std::string {
    try {
      return "written: " + Write(Read(text), folder / name);
    } catch (const Error& error) {
      return error.what();
    }
  };
  EXPECT_THAT(refusal("a -> a: 1/2", "m.drn"), HasSubstr("less than 1"));
  EXPECT_THAT(refusal("a -> b", "m.tra"), HasSubstr("stuck"));
  EXPECT_THAT(refusal("init a: 1/2, b: 1/2", "m.umb"), HasSubstr(".pa or .aut"));
  EXPECT_THAT(refusal("init a\nlabel l: a", "m.aut"), HasSubstr("cannot hold labels"));
  EXPECT_THAT(refusal("a 0 -> a", "m.drn"), HasSubstr("positions"));
  EXPECT_THAT(refusal("a -> a", "m.txt"), HasSubstr("tells no format"));
  EXPECT_THAT(folder.Names(), IsEmpty());
  EXPECT_THAT(refusal("init a\nalphabet x\nlabel init: b\nlabel none:", "m.drn"),
              AllOf(HasSubstr("written"), HasSubstr("'x'"), HasSubstr("'init' is moved"),
                    HasSubstr("'none' holds nowhere")));
  EXPECT_THAT(refusal("a -> a: 1/3, b: 2/3\nb -> a", "m.tra"), HasSubstr("-exact"));
}

TEST(WriteTest, KeepsTheNamesOfVariablesThroughAQuotient) {
  const Folder folder;
  folder.Put("m.lab", "0=\"init\" 1=\"end\"\n0: 0\n1: 1\n2: 1\n");
  folder.Put("m.sta", "(tries, done)\n0:(0,false)\n1:(1,true)\n2:(2,true)\n");
  const fs::path path = folder.Put("m.tra", "3 4\n0 1 0.5\n0 2 0.5\n1 1 1\n2 2 1\n");
  const Model model = ReadModel(path);
  EXPECT_THAT(model.VariableNames(), ElementsAre("tries", "done"));
  EXPECT_EQ(Write(Minimize(model).model, folder / "q.tra"), "");
  EXPECT_EQ(folder.Get("q.sta"), "(tries,done)\n0:(0,false)\n1:(1,true)\n");

  folder.Put("m.sta", "(tries)\n0:(0,false)\n1:(1,true)\n2:(2,true)\n");
  EXPECT_THAT(ReadModel(path).VariableNames(), IsEmpty());
}

TEST(WriteTest, WritesDoublesThatReadBackAsTheSameFractions) {
  const Folder folder;
  const Model model = Read("init 0\n0 -> 0: 1/3, 1: 2/3 [r = 1/7]\n1 -> 1");
  for (const char* const name : {"m.tra", "m.drn", "m.umb"}) {
    EXPECT_THAT(Write(model, folder / name, /*doubles=*/true), Not(HasSubstr("doubles")));
    EXPECT_EQ(Describe(ReadModel(folder / name)), Describe(model));
    EXPECT_NE(Describe(ReadModel(folder / name, {.numbers = NumberRule::kLiteral})),
              Describe(model));
  }
  EXPECT_EQ(folder.Get("m.tra"), "2 3\n0 0 0.3333333333333333\n0 1 0.6666666666666666\n1 1 1\n");
  EXPECT_THAT(folder.Get("m.trew"), HasSubstr("0 1 0.14285714285714285\n"));
  EXPECT_THAT(Write(model, folder / "m.pa", /*doubles=*/true), HasSubstr("keeps exact numbers"));
  EXPECT_THAT(folder.Get("m.pa"), HasSubstr("1/3"));
}

TEST(WriteTest, SaysWhenDoublesChangeTheModel) {
  const Model close = Read("init 0\n0 -> 0: 1/1000003, 1: 1000002/1000003\n1 -> 1");
  for (const char* const name : {"m.tra", "m.drn", "m.umb"}) {
    const Folder folder;
    for (const char* const text : {"0 -> 0 [r = 1e400]", "0 -> 0 [r = 1e-400]"}) {
      EXPECT_THAT([&] { Write(Read(text), folder / name, /*doubles=*/true); },
                  ThrowsMessage<Error>(HasSubstr("outside the range of doubles")));
    }
    EXPECT_THAT(folder.Names(), IsEmpty());
    EXPECT_THAT(Write(close, folder / name, /*doubles=*/true), HasSubstr("slightly changed"));
  }
}

TEST(WriteTest, WarnsOfWhatPrismOrStormWouldRefuse) {
  const auto warnings = [](const std::string& text, std::string_view name) {
    const Folder folder;
    return Write(Read(text), folder / name);
  };
  const auto cases = std::to_array<std::array<std::string, 3>>({
      {"init 0\n0 -> 0: 1/3, 1: 2/3\n1 -> 1", "m.tra", "write doubles"},
      {"init 0\n0 -> 0: 1/3, 1: 2/3\n1 -> 1", "m.umb", "write doubles"},
      {"init 0\n0 -> 0 [r = 1/3]", "m.umb", "write doubles"},
      {"init 0\n0 init -> 0\n0 rate -> 0", "m.tra", "keywords as actions: 'init', 'rate';"},
      {"init 0\n0 -> 0\nlabel F: 0", "m.tra", "labels that are its keywords: 'F';"},
      {"init 0\n0 -> 0 [2 = 1]", "m.tra", "reward structures: '2';"},
      {"init 0\n0 -> 0 [rate = 1]", "m.tra", "reward structures: 'rate';"},
      {"init 0\n0 -> 0\nlabel \"a b\": 0", "m.umb", "no identifiers: 'a b';"},
      {"init 0\n0 -> 0 [r = -1]", "m.umb", "negative rewards"},
      {"init 0\n0 -> 0\nreward r: 0 = -1", "m.tra", "negative rewards"},
      {"init 0\n0 -> 1", "m.drn", "state 1 is stuck"},
      {"init 0\n0 -> 1", "m.umb", "state 1 is stuck"},
      {"0 -> 0", "m.tra", "no initial state"},
      {"init 0\n0 -> 0", "m.pexp", "4.10.1"},
      {"init 0\n0 -> 0", "m.tra.gz", "4.10.1"},
  });
  for (const auto& [text, name, expected] : cases) {
    EXPECT_THAT(warnings(text, name), AllOf(HasSubstr(expected), Not(HasSubstr("--")))) << text;
  }
  for (const char* const name : {"m.tra", "m.drn", "m.drn.gz", "m.umb"}) {
    EXPECT_THAT(warnings("init 0\n0 go -> 0 [1 = 0.5]\nlabel init: 0", name),
                Not(HasSubstr("PRISM")));
  }
}

// The members of a compressed archive, by name.
std::map<std::string, std::string> MembersOf(const fs::path& path) {
  internal::Context context((Limits()));
  std::map<std::string, std::string> members;
  const auto keep = [&](const std::string& name, internal::Input& member) {
    std::string& text = members[name];
    if (name.ends_with(".bin")) return;
    for (std::string_view line; member.NextLine(line);) text += Cat(line, "\n");
  };
  internal::ReadUnpacked(internal::Input::OfFile(path, context),
                         [&](internal::Input& tar) { internal::ForEachTarMember(tar, keep); });
  return members;
}

TEST(WriteTest, LaysArchivesOutAsPrismAndStormReadThem) {
  const Folder folder;
  const Model chain = Read("init 0\n0 -> 0: 1/2, 1: 1/2 [r = 3]\n1 -> 1");
  Write(chain, folder / "m.umb");
  EXPECT_TRUE(MembersOf(folder / "m.umb").contains("annotations/rewards/r/branches/values.bin"));
  Write(chain, folder / "m.drn.xz");
  EXPECT_THAT(MembersOf(folder / "m.drn.xz"),
              ElementsAre(::testing::Pair(
                  "model.drn", AllOf(HasSubstr("@type: DTMC"), Not(HasSubstr("@value_type"))))));
}

TEST(WriteTest, KeepsNamesAsTextInGraphviz) {
  const Folder folder;
  Write(Read(R"("\"]; x \\N &lt;\x0a" "<b>" -> y: 1/3)"), folder / "m.dot");
  EXPECT_THAT(folder.Get("m.dot"),
              AllOf(HasSubstr(R"(s0 [label="\"]; x \\N &amp;lt;\\x0a"];)"),
                    HasSubstr(R"(s0 -> c0 [label="<b>")"), HasSubstr(R"(c0 -> s1 [label="1/3")")));
}

TEST(WriteTest, LeavesNoStaleCompanion) {
  const Folder folder;
  const Model plain = Read("0 -> 0");
  folder.Put("m.srew", "1 1\n0 5\n");
  EXPECT_THAT([&] { Write(plain, folder / "m.tra"); }, ThrowsMessage<Error>(HasSubstr("m.srew")));
  EXPECT_THAT(folder.Names(), ElementsAre("m.srew"));

  folder.Put("m.tra", "1 1\n0 0 1\n");
  folder.Put("m.srew.gz", "1 1\n0 6\n");
  EXPECT_THAT(Write(plain, folder / "m.tra"), HasSubstr("removed 'm.srew'"));
  EXPECT_THAT(folder.Names(), ElementsAre("m.lab", "m.tra"));

  EXPECT_THAT(
      [&] {
        Write(Read("0 -> 0 [a = 1, b = 2]"), folder.Put("m2.tra", "").replace_filename("m.tra"));
      },
      ThrowsMessage<Error>(HasSubstr("m2.tra")));
}

TEST(WriteTest, LeavesTheNumberedRewardsOfAnotherModelAlone) {
  const Folder folder;
  const Model two = Read("init 0\n0 -> 0 [a = 1, b = 2]");
  const Model one = Read("init 0\n0 -> 0 [c = 3]");
  Write(two, folder / "m.tra");
  EXPECT_THAT([&] { Write(one, folder / "m2.tra"); }, ThrowsMessage<Error>(HasSubstr("'m.tra'")));
  EXPECT_EQ(Describe(ReadModel(folder / "m.tra")), Describe(two));

  Write(one, folder / "n.tra");
  for (int time = 0; time < 2; ++time) Write(one, folder / "n2.tra");
  EXPECT_EQ(Describe(ReadModel(folder / "n2.tra")), Describe(one));
}

// Makes writing fail, as on a full disk, once a file reaches `bytes`.
class FileSizeCap {
 public:
  explicit FileSizeCap(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit cap = {bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &cap);
  }
  ~FileSizeCap() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_ = {};
};

TEST(FailedWriteTest, HarmsNoFileAndLeavesNone) {
  std::string ring = "init 0\n";
  for (int s = 0; s < 500; ++s) ring += Cat(s, " -> ", s * s % 500, "\n");
  const Model model = Read(ring);
  const std::stop_source stop;
  stop.request_stop();
  for (const char* const name : {"m.pa", "m.tra", "m.drn.xz", "m.umb"}) {
    const Folder folder;
    folder.Put(name, "old");
    folder.Put("m.lab", "old labels");
    EXPECT_THAT(
        [&] {
          const FileSizeCap cap(100);
          WriteModel(model, folder / name);
        },
        ThrowsMessage<Error>(AllOf(HasSubstr(name), HasSubstr("cannot write"))));
    EXPECT_THAT([&] { WriteModel(model, folder / name, {}, {.stop = stop.get_token()}); },
                ThrowsMessage<Error>(HasSubstr("stopped")));
    EXPECT_THAT(folder.Names(), ::testing::UnorderedElementsAre(name, "m.lab"));
    EXPECT_EQ(folder.Get(name), "old");
    EXPECT_EQ(folder.Get("m.lab"), "old labels");
  }
}

auto FailsToWrite(const std::string& name) {
  return ::testing::Throws<Error>(
      AllOf(::testing::Property(&Error::kind, ErrorKind::kIo),
            ::testing::Property(&Error::what, HasSubstr(name + ": cannot"))));
}

TEST(FailedWriteTest, PutsOldFilesBackIfOneCannotBeReplaced) {
  const Folder folder;
  folder.Put("a", "old");
  internal::OutputFiles files;
  for (const char* const name : {"a", "b", "c"}) {
    files.Write(folder / name, [](const internal::Sink& sink) { sink("new"); });
  }
  fs::create_directory(folder / "c");
  EXPECT_THAT([&] { files.Commit(); }, FailsToWrite("c"));
  EXPECT_EQ(folder.Get("a"), "old");
  EXPECT_THAT(folder.Names(), Not(::testing::Contains("b")));
}

TEST(WriteFileTest, ReplacesAFileOnlyOnceTheNewOneIsWhole) {
  const Folder folder;
  const fs::path path = folder.Put("table.csv", "old");
  const std::string text(100'000, 'x');
  const auto write = [&](std::ostream& out) { out << text; };
  const auto give_up = [&](std::ostream& out) {
    write(out);
    throw std::runtime_error("gave up");
  };
  EXPECT_THAT([&] { WriteFile(path, give_up); },
              ThrowsMessage<std::runtime_error>(::testing::StrEq("gave up")));
  EXPECT_THAT(
      [&] {
        const FileSizeCap cap(100);
        WriteFile(path, write);
      },
      ThrowsMessage<Error>(HasSubstr("cannot write")));
  EXPECT_THAT([&] { WriteFile(folder / "absent/table.csv", write); },
              FailsToWrite("absent/table.csv"));
  EXPECT_EQ(folder.Get("table.csv"), "old");

  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("table.csv", folder / "link");
  WriteFile(folder / "link", write);
  EXPECT_EQ(folder.Get("table.csv"), text);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_THAT(folder.Names(), ElementsAre("link", "table.csv"));
}

TEST(WriteFileTest, AddsToWhatAnOpenDescriptorHolds) {
  for (const int mode : {O_APPEND, 0}) {
    const Folder folder;
    const internal::Descriptor log(open(folder.Put("log", "before,").c_str(), O_WRONLY | mode));
    if (mode != O_APPEND) lseek(log.get(), 0, SEEK_END);
    fs::create_symlink(Cat("/dev/fd/", log.get()), folder / "stdout");
    WriteFile(folder / "stdout", [](std::ostream& out) { out << "proof,"; });
    ASSERT_EQ(write(log.get(), "after", 5), 5);
    EXPECT_EQ(folder.Get("log"), "before,proof,after");
  }
}

TEST(WriteFileTest, LeavesAFileAloneThatIsOpenForReading) {
  const Folder folder;
  const internal::Descriptor in(open(folder.Put("model", "old").c_str(), O_RDONLY));
  const std::string path = Cat("/dev/fd/", in.get());
  EXPECT_THAT([&] { WriteFile(path, [](std::ostream& out) { out << "new"; }); },
              FailsToWrite(path));
  EXPECT_EQ(folder.Get("model"), "old");
}

}  // namespace
}  // namespace epsim
