#include <gtest/gtest.h>

#include <thread>

#include "epsim/epsim.h"
#include "tests/model/io/inputs.h"

namespace epsim {
namespace {

// Keeps the caller out of the work, so that helpers take every line apart.
class Elsewhere : public Executor {
 public:
  void Run(std::size_t count, const std::function<void(std::size_t)>& task) override {
    for (std::size_t i = 0; i < count; ++i) std::thread(task, i).join();
    ++runs;
  }

  int runs = 0;
};

// Gives the caller every task, as a busy pool may.
class Here : public Executor {
 public:
  void Run(std::size_t count, const std::function<void(std::size_t)>& task) override {
    for (std::size_t i = 0; i < count; ++i) task(i);
  }
};

// A ring, long enough for more than one buffer. line(state, next) gives the lines of a state.
template <class Line>
std::string Ring(std::string text, int states, const Line& line) {
  for (int state = 0; state < states; ++state) text += line(state, (state + 1) % states);
  return text;
}

std::vector<std::string> LongFiles() {
  using internal::Cat;
  const auto transitions = [](int s, int next) {
    return Cat(s, " 0 ", s, " 0.", 1 + s % 9, " a", s % 7, "\n", s, " 0 ", next, " 0.", 9 - s % 9,
               " a", s % 7, "\r\n");
  };
  const auto choice = [](int s, int next) {
    return Cat("(", s, s % 2 == 0 ? ",\"send(1, 2)\"," : ", a b ,", s, " 1 / ", 2 + s % 9, " 0 1/",
               2 + s % 5, " ", next, ")\n");
  };
  return {Ring("9000 9000 18000\n", 9000, transitions), Ring("mdp\n", 9000, transitions),
          Ring("des (0,9000,9000)\n", 9000, choice)};
}

std::string Outcome(const std::string& text, const Limits& limits) {
  try {
    return Describe(Read(text, {}, {}, limits));
  } catch (const Error& error) {
    const std::string message = error.what();
    return message.substr(message.find("m.tra"));
  }
}

TEST(ThreadsTest, ReadingGivesTheSameModelOrTheSameError) {
  for (const std::string& clean : LongFiles()) {
    ASSERT_TRUE(Outcome(clean, {}).starts_with("0 <"));
    const std::size_t place = clean.find('\n', clean.size() / 2) + 1;
    const std::string line = clean.substr(place, clean.find('\n', place) + 1 - place);
    for (const std::string& odd :
         std::vector<std::string>{"", "\n \n", "# note\n", "\x04\n", "7 x\n", "(7,a,8 3/2 9)\n",
                                  "8999 1 0 -1\n", line}) {
      const std::string text = std::string(clean).insert(place, odd);
      const std::string expected = Outcome(text, {});
      Elsewhere elsewhere;
      EXPECT_TRUE(Outcome(text, {.threads = 2, .executor = &elsewhere}) == expected) << odd;
      EXPECT_GT(elsewhere.runs, 0);
      Here here;
      EXPECT_TRUE(Outcome(text, {.threads = 2, .executor = &here}) == expected) << odd;
      EXPECT_TRUE(Outcome(text, {.threads = odd.size() % 2 == 0 ? 2U : 8U}) == expected) << odd;
    }
  }
}

}  // namespace
}  // namespace epsim
