// Logs, tables of steps and matrices.
#include <gmock/gmock.h>

#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Model Table(const std::string& text, const ReadOptions& options = {}) {
  const Folder folder;
  return ReadModel(folder.Put("t.csv", text), options);
}

std::string RefusalOfTable(const std::string& text, const ReadOptions& options = {}) {
  try {
    Table(text, options);
  } catch (const Error& error) {
    return internal::Cat(error.location().line, ": ", error.cause());
  }
  return "accepted";
}

TEST(TableTest, RunsOfALogMayInterleave) {
  const Model log = Table(
      "run,state,action,label,reward\n"
      "x,a,go,up,1\ny,b,back,,5\nx,b,back,,\ny,a,go,up,2\nz,a,go,,9\nx,a,,,7\ny,a,,,\n");
  EXPECT_EQ(Describe(log),
            "0 {up} <go> 0:1/2 1:1/2 reward=3/2; 1 <back> 0:1 reward=5/2; init 0:2/3 1:1/3");
  EXPECT_THAT(SamplesOf(log), ElementsAre(2, 2));
  EXPECT_TRUE(log.is_log());
}

TEST(TableTest, SpreadsheetsGiveTheSameSteps) {
  for (const std::string text :
       {"state,next,count,reward\na,b,3,0.5\na,a,1,2.5\n",
        "\xEF\xBB\xBFWeek 3, line 2;;;\r\n;;;\r\nCount;STATE;Note;Next;Reward\r\n3;a;\"x; "
        "\"\"y\"\"\r\nz\";b;0,5\r\n;;;\r\n1,0;a;;a;2,5\r\n",
        "\tstate\tnext\tcount\treward\r\t\"a\" \tb\t3\t0,5\r\ta\ta\t1\t2.5",
        "# state, next, reward, disk\na, b, 1, 5\" wide\na, b, 1\n# state, next, reward, disk\na, "
        "b, 1, 3\" wide\na, a, 1\n"}) {
    const Model steps = Table(text);
    EXPECT_EQ(Describe(steps), "0 <> 0:1/4 1:3/4 reward=1; 1; init 0:1") << text;
    EXPECT_THAT(SamplesOf(steps), ElementsAre(4));
  }
}

TEST(TableTest, ColumnsMayHaveOtherNames) {
  const std::string text = "Case,Activity,action,Cost\n1,a,x,2\n2,b,x,2\n1,b,x,2\n";
  EXPECT_EQ(Describe(Table(text, {.columns = {{"run", "case"},
                                              {"state", "activity"},
                                              {"action", ""},
                                              {"reward", "cost"}}})),
            "0 <> 1:1 Cost=2; 1; init 0:1/2 1:1/2");
  EXPECT_THAT(RefusalOfTable(text, {.columns = {{"run", "cse"}, {"state", "activity"}}}),
              HasSubstr("1: no column is named 'cse'"));
  EXPECT_THAT(RefusalOfTable(text, {.columns = {{"trace", "case"}}}),
              HasSubstr("no kind of column 'trace'"));
  EXPECT_THAT(RefusalOfTable(text), HasSubstr("no column is named 'state'"));
}

TEST(TableTest, MatricesGoByTheirNames) {
  for (const std::string text :
       {"0.25,0.75\n1,0\n", "0.25 0.75\n1  0\n", "1 3\n2 0\n", "Title\n\n;25%;75 %\n;100%;\n",
        ",b,a\na,3,1\nb,0,7\n", "state\tB\tA\na\t0,75\t0,25\nb\t\t1,000\n",
        "from,2,1\n1,.75,.25\n2,0,1\n", "a b\na 1 3\nb 1 0\n", "a,b\n1,3\n1,0\n",
        "a,1,3\nb,1,0\n"}) {
    EXPECT_EQ(Describe(Table(text)), "0 <> 0:1/4 1:3/4; 1 <> 0:1; init 0:1") << text;
  }
  EXPECT_THAT(SamplesOf(Table("1,3\n2,0\n")), ElementsAre(4, 2));
  EXPECT_FALSE(Table("0.25,0.75\n1,0\n").HasSamples());
}

TEST(TableTest, PivotTablesAreMatrices) {
  for (const std::string text :
       {"state,idle,run\nidle,90,10\nrun,30,70\n", "state,run,idle\nidle,10,90\nrun,70,30\n",
        "State\n,idle,run\nidle,90,10\nrun,30,70\n",
        "state,idle,run,All\nidle,90,10,100\nrun,30,70,100\nAll,120,80,200\n"})
    EXPECT_EQ(Describe(Table(text)), "0 <> 0:9/10 1:1/10; 1 <> 0:3/10 1:7/10; init 0:1") << text;
  EXPECT_THAT(RefusalOfTable("state,done,work\nstart,10,90\nwork,70,30\n"),
              HasSubstr("no row of that name"));
  EXPECT_THAT(RefusalOfTable("1,2,3\n4,5\n6,7,8\n"), HasSubstr("2: the row has 2 cells"));
  EXPECT_THAT(RefusalOfTable("state,next\n\"a,b\nc,d\n\"e,f\n"), HasSubstr("2: a quote"));
  EXPECT_THAT(RefusalOfTable("state;next;reward\na;b;0,5\na;b;1.500\n"),
              HasSubstr("group thousands"));
  EXPECT_EQ(Describe(Table("State, action\nstate,next\na,b\n")), "0 <> 1:1; 1; init 0:1");
}

TEST(TableTest, JoinedLogsGetNoStepsBetweenTheirParts) {
  const std::string rows = "1,a\n1,b\n2,a\n2,c\n";
  const Model both = Table("run,state\n" + rows + "\xEF\xBB\xBFRun,STATE\n" + rows);
  EXPECT_EQ(Describe(both), "0 <> 1:1/2 2:1/2; 1; 2; init 0:1");
  EXPECT_THAT(SamplesOf(both), ElementsAre(4));
}

TEST(TableTest, AColumnThatMayBeMissedGetsAWarning) {
  for (const auto& [text, word] : std::vector<std::pair<std::string, std::string>>{
           {"state,next,probability\na,b,0.9\na,c,0.1\n", "'probability'"},
           {"run_id,state\n1,a\n2,a\n", "'run_id'"},
           {"run,state,count\n1,a,3\n", "counts"},
           {"state\na\nstate\nb\n", "repeated header"},
           {"run,state,time\n1,a,3\n", ""}}) {
    std::string warnings;
    Table(text, {.warn = [&](const std::string& warning) { warnings += warning; }});
    EXPECT_EQ(warnings.empty(), word.empty()) << text;
    EXPECT_THAT(warnings, HasSubstr(word));
  }
}

TEST(TableTest, ItsContentShowsATableWhateverItsName) {
  for (const std::string text :
       {"state\tnext\na\tb\n", "0.5,0.5\n0,1\n", "0.5 0.5\n0 1\n", ",a\na,1\n"})
    EXPECT_TRUE(Read(text).is_log()) << text;
  EXPECT_FALSE(Read("label l: a, state, next\na -> state\n").is_log());
  EXPECT_FALSE(Table("init a\na -> a: 1/2, b: 1/2\n").is_log());
  EXPECT_FALSE(Table("2 2\n0 1 1\n1 0 1\n").is_log());
}

TEST(TableTest, ABadRowIsAnErrorWithItsLine) {
  const std::string steps = "state,next,count\na,b,1\n";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {steps + "a,b,-1\n", "3: the count '-1' is negative"},
           {steps + "a,b,0.5\n", "3: the count '0.5' is not a whole"},
           {steps + "a,b\n", "3: a count is missing"},
           {steps + "a,b,1.000\n", "3: in '1.000', the '.' may group thousands"},
           {steps + "a,b,1e15\n", "3: the sum of a choice's counts"},
           {steps + "Total,,1\n", "3: the cell for 'next' is empty"},
           {steps + "a,(1,2),1\n", "3: the row has 4 cells"},
           {steps + "\"a,b,1\na,b,1\n", "3: a quote is opened here"},
           {"state,State\na,b\n", "1: two columns are named 'state'"},
           {"state,count\na,3\n", "1: a table with counts needs a column 'next'"},
           {"state,label\na,up\nb,up\na,down\n", "4: the state 'a' has the label 'down' here"},
           {"state,reward\na,\"1,500\"\n", "2: in '1,500'"},
           {",a,b\na,1,1\nc,1,1\n", "1: the column 'b' has no row"},
           {"0.5,0.5\n0.5,0.4\n", "2: in state 1, the probabilities sum to 9/10"},
           {"1,2\n3,4\n5,6\n", "nor is this a square matrix"},
           {std::string("PK\x03\x04 [Content_Types].xml"), "save the sheet as CSV"}}) {
    EXPECT_THAT(RefusalOfTable(text), HasSubstr(cause));
  }
  EXPECT_THAT(Warnings("state,next\nup,Up\n"),
              ElementsAre(HasSubstr("'up' and 'Up' count as two states")));
}

TEST(TableTest, MemoryFollowsTheModelAndNotTheRows) {
  std::string text = "run,state\n";
  for (int row = 0; row < 200'000; ++row) text += internal::Cat(row % 3, ",s", row % 7, "\n");
  const Folder folder;
  EXPECT_EQ(ReadModel(folder.Put("t.csv", text), {}, {.memory = 1 << 20}).state_count(), 7);
}

TEST(TableTest, OnlyAFileWithCountsIsOfVersionTwo) {
  const std::string stored =
      "# epsim model, format version 2\nstate a b\ninit a\na go -> a: 2 of 8, b: 6 of 8\nb -> a\n";
  const Folder folder;
  WriteModel(Read(stored), folder / "m.pa");
  EXPECT_EQ(folder.Get("m.pa"), stored);
  EXPECT_THAT(SamplesOf(Read("b -> a\na go -> a: 2 of 8, b: 6 of 8\nb -> b: 3 of 3\n")),
              ElementsAre(0, 3, 8));
  WriteModel(Table("0.5,0.5\n0,1\n"), folder / "m.pa");
  EXPECT_THAT(folder.Get("m.pa"), HasSubstr("format version 1"));
  for (const std::string row :
       {"a: 1 of 3, b: 1 of 3", "a: 1 of 2, b: 2 of 4", "a: 1 of 2, b: 1/2", "a: 0 of 0"})
    EXPECT_THROW(Read("a -> " + row), Error) << row;
}

}  // namespace

}  // namespace epsim
