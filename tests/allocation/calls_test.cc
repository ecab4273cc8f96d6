// The public calls that need no solver, when memory runs out.
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "epsim/io.h"
#include "epsim/kantorovich.h"
#include "tests/allocation/sweep.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

constexpr auto kPrint = [](const auto& value) { return testing::PrintToString(value); };

constexpr std::string_view kPlainPump =
    "init waiting_for_water\nwaiting_for_water pump -> waiting_for_water: 1/4, full: 3/4\n"
    "full drain -> waiting_for_water\n";

Model Pump() {
  return Parsed(std::string(kPlainPump) +
                "label wet: full\nreward cost: full = 2\nfull leak -> full [cost = 3]\n");
}

TEST(ShortageTest, Numbers) {
  const Rational large = Rational::Parse("1e60") / 7;
  SweepValue([] { return Rational(2, 6) + Rational(UINT64_MAX, 1e6); }, kPrint);
  SweepValue([] { return Rational::Parse("1e-60") - Rational::FromDouble(1 - 0.9); }, kPrint);
  SweepValue([&] { return -large * large / (large + 1); }, kPrint);
  SweepValue([&] { return large < large / 3; }, kPrint);
  SweepValue([&] { return large.ToString(); }, kPrint);
  const BigInteger words = large.numerator();
  const BigInteger three = {.words = {3}};
  const auto words_of = [](const BigInteger& value) { return kPrint(value.words); };
  SweepValue([&] { return large.numerator(); }, words_of);
  SweepValue([&] { return large.denominator(); }, words_of);
  SweepValue([&] { return Rational::FromIntegers(words, three); }, kPrint);
  SweepValue([&] { return large.ToDouble(); }, kPrint);
  SweepValue([&] { return Discount::Exponential(1 - 1 / large, 3).rate(); }, kPrint);
  SweepValue([] { return Printable("\x01 and enough text for the heap"); }, kPrint);
}

TEST(ShortageTest, ReadingAModel) {
  const Model model = Pump();
  SweepValue([] { return Model(); }, ModelText);
  SweepValue([&] { return model.StateName(0); }, kPrint);
  SweepValue([&] { return model.Choices(1).size(); }, kPrint);
  SweepValue([&] { return model.Labels(1); }, kPrint);
  SweepValue([&] { return model.StateRewards(1); }, kPrint);
  for (const auto names :
       {&Model::ActionNames, &Model::LabelNames, &Model::RewardNames, &Model::Alphabet}) {
    SweepValue([&] { return (model.*names)(); }, kPrint);
  }
}

TEST(ShortageTest, TheBuildersCallsAreAllOrNothing) {
  const Choice choice = {"go", {{1, {1, 3}}, {0, {1, 7}}}, {{"cost", 2}, {"time", 3}}};
  std::optional<ModelBuilder> builder;
  const auto prepare = [&] {
    builder.emplace();
    const StateId first = builder->AddState();
    builder->AddChoice(builder->AddState(), {"back", {{first, 1}}, {{"cost", 1}}});
    builder->AddChoice(first, choice);  // Out of order, so that Build has to sort.
    builder->AddLabel(first, "first");
  };
  // What a failure has left behind could show only in later calls.
  const auto state = [&] {
    const StateId last = builder->AddState();
    builder->AddChoice(last, {"stay", {{last, 1}}, {{"other", 1}}});
    builder->AddLabel(last, "last");
    return ModelText(builder->Build());
  };
  const std::vector<std::function<void()>> calls = {
      [&] { builder->AddState("named"); },
      [&] { builder->AddChoice(0, choice); },
      [&] { builder->AddLabel(1, "goal"); },
      [&] { builder->SetReward(1, "time", 5); },
      [&] { builder->AddInitial(1); },
      [&] { builder->AddInitialDistribution(choice.distribution); },
      [&] { builder->AddToAlphabet("silent"); },
      [&] { builder->Build(); }};
  for (const auto& call : calls) Sweep({.prepare = prepare, .call = call, .state = state});
  SweepValue([] { return ModelBuilder(); },
             [](ModelBuilder& made) { return ModelText(made.Build()); });
}

TEST(ShortageTest, MakingModels) {
  const Model pump = Pump();
  const std::array operands = {pump, pump};
  const std::vector<std::uint64_t> starts = {0, 2, 3};
  const std::vector<std::uint64_t> weights = {1, 2};
  const std::vector<StateId> targets = {1, 0};
  const std::vector<double> values = {1e-30, 1};
  const SparseRows rows = {.choice_starts = starts,
                           .labels = {{"done", {1}}},
                           .initial_states = {0},
                           .rewards = {{"cost", {.states = values, .choices = values}}},
                           .initial_distributions = {{{0, {1, 2}}}}};
  const SparseRows counted = {.choice_starts = starts, .counts = true};
  const auto entry = [](std::size_t i) { return SparseEntry<double>{i % 2, i < 2 ? 0.5 : 1}; };
  SweepValue([&] { return FromSparseRows(rows, entry); }, ModelText);
  SweepValue([&] { return FromSparseRows(counted, entry); }, ModelText);
  const auto first_of = [](const Distribution& row) { return row.at(0).probability.ToString(); };
  SweepValue([&] { return DistributionFromDoubles(targets, values); }, first_of);
  SweepValue([&] { return DistributionFromCounts(targets, weights); }, first_of);
  SweepValue([&] { return ComposeParallel(pump, pump); }, ModelText);
  SweepValue([&] { return ComposeChoice(operands); }, ModelText);
  SweepValue([] { return GenerateGrid({.size = 2}); }, ModelText);
  SweepValue([] { return GenerateRandom({.states = 3}); }, ModelText);
  SweepValue([&] { return GenerateSubsetSum(weights, 3); }, ModelText);
  SweepValue([&] { return AddNoise(pump, {}); }, ModelText);
}

TEST(ShortageTest, Minimizing) {
  const Model model =
      Parsed("init s\nlabel ok: g\ns -> t: 1/2, g: 1/2\nt -> t: 3/8, g: 5/8\ng -> g\n");
  for (const Rational& epsilon : {Rational(), Rational(1, 4)}) {
    SweepValue(
        [&] { return Minimize(model, {.epsilon = epsilon, .certify = true}); },
        [](const Minimized& small) { return ModelText(small.model) + small.distance.ToString(); });
  }
  const Model loop =
      Parsed("init s\nlabel ok: g\ns -> t: 0.9, g: 0.1\nt -> s: 0.9, x: 0.1\nx -> x\ng -> g\n");
  SweepValue(
      [&] {
        return Minimize(loop, {.reach = "ok", .within = ReachWidth{{1, 100}}});
      },
      [](const Minimized& small) { return small.reach.value().max.upper.ToString(); });
  const Model fares =
      Parsed("init s\nlabel ok: g\ns -> t\nt -> s\nt -> g: 0.5, s: 0.5 [r = 1]\ng -> g\n");
  for (const char* const property : {"Rmin=? [F \"ok\"]", "Rmax=? [Cdiscount=0.5]"}) {
    const MinimizeOptions options = {.within = ReachWidth{1}, .property = property};
    SweepValue([&] { return Minimize(fares, options); },
               [](const Minimized& small) { return small.value.value().upper.value().ToString(); });
  }
  SweepValue([&] { return ReachabilityBound(model, model, {1, 10}, 100).value(); }, kPrint);
}

TEST(ShortageTest, HiddenSteps) {
  const Model first = Parsed("init s\nlabel ok: g\ns -> t: 1/2, g: 1/2\nt -> s: 1/2, x: 1/2\n");
  const Model second = Parsed("init s\nlabel ok: g\ns -> g: 1/2, x: 1/2\n");
  SweepValue([&] { return ReduceHiddenSteps(first); }, ModelText);
  SweepValue(
      [&] { return Solver(first, second, {{.weak = true}}).CertifyDistance().claim().value; },
      kPrint);
}

TEST(ShortageTest, Delays) {
  const std::array models = {Parsed("init s\nlabel ok: g\ns => g: 2, s: 1\ng => s: 1e-7\n"),
                             Parsed("init s\nlabel ok: g\ns => g: 3\n")};
  const Distribution rates = {{0, 2}, {1, {1, 3}}};
  SweepValue([&] { return Delay(rates).exit_rate; }, kPrint);
  SweepValue([&] { return Uniformize(models)[1]; }, ModelText);
  SweepValue(
      [&] {
        return Solver(models[0], models[1], {{.uniformize = true}}).CertifyDistance().claim().value;
      },
      kPrint);
}

TEST(ShortageTest, Formulas) {
  const Model pump = Pump();
  constexpr std::string_view kText = R"(let x = !"wet" in <pump>{x: 1/4, x | <leak>{}: 1})";
  const Formula formula = Formula::Parse(kText);
  const auto text_of = [](const Formula& made) { return made.ToString(); };
  SweepValue([] { return Formula(); }, text_of);
  SweepValue([&] { return Formula::Parse(kText); }, text_of);
  SweepValue([&] { return formula.Shift({1, 8}); }, text_of);
  SweepValue([&] { return formula.ToString(); }, kPrint);
  SweepValue([&] { return formula.NodeAt(formula.size() - 1); },
             [](const Formula::Node& node) { return kPrint(node.thresholds); });
  SweepValue([&] { return formula.depth(); }, kPrint);
  SweepValue([&] { return Evaluate(pump, formula).holds; }, kPrint);
}

TEST(ShortageTest, Certificates) {
  const Model pump = Pump();
  const Model worn = AddNoise(pump, {});
  const Certificate certificate = Solver(pump, worn).CertifyDistance();
  std::stringstream stream;
  const auto empty_the_stream = [&] { stream.str(std::string(4096, ' ')); };
  Sweep({.prepare = empty_the_stream,
         .call = [&] { certificate.Write(static_cast<std::ostream&>(stream).seekp(0)); },
         .result = [&] { return stream.str(); }});
  SweepValue(
      [&] {
        stream.clear();
        return Certificate::Read(stream.seekg(0), "a name that takes the heap");
      },
      [&](const Certificate& read) { return kPrint(Verify(read, pump, worn).valid); });
  SweepValue([&] { return Verify(certificate, pump, worn).valid; }, kPrint);
}

TEST(ShortageTest, CertificatesOfTheKantorovichDistance) {
  const Model left = Parsed("init a\na -> a: 1/2, b: 1/2 [r = 1]\na -> b");
  const Model right = Parsed("init a\na -> a: 1/3, b: 2/3 [r = 2]\na -> b");
  const KantorovichOptions options = {.gamma = {1, 2}, .observation = {.rewards = {"r"}}};
  std::optional<KantorovichSolver> solver;
  std::optional<Certificate> certificate;
  Sweep({.prepare = [&] { solver.emplace(left, right, options); },
         .call = [&] { certificate = solver->Certify(); },
         .result = [&] { return kPrint(Verify(certificate.value(), left, right).valid); }});
  const Certificate proof = KantorovichSolver(left, right, options).Certify();
  SweepValue([&] { return Verify(proof, left, right).valid; }, kPrint);
}

class FileShortageTest : public testing::TestWithParam<const char*> {
 protected:
  FileShortageTest() { std::filesystem::create_directories(folder_); }
  ~FileShortageTest() override { std::filesystem::remove_all(folder_); }

  // Every file in the folder, by name.
  std::string Contents() const {
    std::map<std::string, std::uintmax_t> sizes;
    for (const auto& file : std::filesystem::directory_iterator(folder_)) {
      sizes[file.path().filename()] = file.file_size();
    }
    return kPrint(sizes);
  }

  const std::filesystem::path folder_ =
      testing::TempDir() + "epsim-shortage-" + std::to_string(getpid());
  const std::filesystem::path path_ = folder_ / GetParam();
  // A .aut file holds neither labels nor rewards.
  const Model model_ = path_.extension() == ".aut" ? Parsed(std::string(kPlainPump)) : Pump();
};

TEST_P(FileShortageTest, Reading) {
  WriteModel(model_, path_);
  SweepValue([&] { return ReadModel(path_); }, ModelText);
}

TEST_P(FileShortageTest, WritingIsAllOrNothing) {
  const auto prepare = [&] {
    std::filesystem::remove_all(folder_);
    std::filesystem::create_directory(folder_);
    std::ofstream(path_) << "old";
  };
  Sweep({.prepare = prepare,
         .call = [&] { WriteModel(model_, path_); },
         .state = [&] { return Contents(); }});
}

INSTANTIATE_TEST_SUITE_P(Formats, FileShortageTest,
                         testing::Values("m.pa", "m.pa.gz", "m.tra", "m.drn", "m.aut", "m.umb"));

}  // namespace
}  // namespace epsim::test
