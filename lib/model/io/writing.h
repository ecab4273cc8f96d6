// What all writers share: text output, numbers, and the checks that a format
// can hold a model.
#ifndef EPSIM_MODEL_IO_WRITING_H_
#define EPSIM_MODEL_IO_WRITING_H_

#include <array>
#include <charconv>
#include <concepts>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/io/streams/output_files.h"
#include "model/model_data.h"

namespace epsim::internal {

class TextOutput {
 public:
  TextOutput(const Sink& sink, Context& context) : sink_(sink), context_(context) {}

  // Takes text and unsigned numbers.
  template <class... Pieces>
  void Put(const Pieces&... pieces) {
    (Append(pieces), ...);
  }
  // Throws Error if the line is too long to be read back.
  template <class... Pieces>
  void Line(const Pieces&... pieces) {
    Put(pieces...);
    EndLine();
  }
  std::size_t column() const { return buffer_.size() - line_start_; }
  void Flush();

 private:
  void Append(std::string_view text) { buffer_ += text; }
  template <std::unsigned_integral Number>
  void Append(Number number) {
    std::array<char, 20> digits{};
    buffer_.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
  void EndLine();

  const Sink& sink_;
  Context& context_;
  std::string buffer_;
  std::size_t line_start_ = 0;
};

// Throws Error if it is too long to be read back.
std::string FractionText(const Rational& value);
// A decimal that reads back as exactly `value` under every NumberRule, if any is short.
std::optional<std::string> DecimalText(const Rational& value);
// The decimal, or failing that the fraction.
std::string NumberText(const Rational& value);
// Throws Error if the value is too large or too small for a double's full precision.
double NearestDouble(const Rational& value);

// NumberText, or the shortest decimal of the nearest double, for values that recur.
class NumberTexts {
 public:
  explicit NumberTexts(bool doubles = false) : doubles_(doubles) {}

  std::string Spell(const Rational& value) const;
  // Valid until the next call.
  std::string_view Of(const Rational& value) {
    auto [place, is_new] = texts_.try_emplace(value);
    if (is_new) place.value() = Spell(value);
    return place->second;
  }

 private:
  bool doubles_;
  HashMap<Rational, std::string> texts_;
};

template <class Item, class TextOf>
std::vector<std::string> TextsOf(const std::vector<Item>& items, const TextOf& text_of) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const Item& item : items) texts.push_back(text_of(item));
  return texts;
}

// No control character and no malformed UTF-8.
bool IsPrintable(std::string_view text);

// One model on its way into one format.
class Writing {
 public:
  Writing(const Model& model, std::filesystem::path path, bool doubles, Context& context)
      : model_(model),
        data_(&DataOf(model)),
        path_(std::move(path)),
        doubles_(doubles),
        context_(context) {}

  const Model& model() const { return model_; }
  const ModelData& data() const { return *data_; }
  const Graph& graph() const { return data_->graph; }
  const std::filesystem::path& path() const { return path_; }
  bool doubles() const { return doubles_; }
  Context& context() { return context_; }
  OutputFiles& files() { return files_; }

  // How a format has its delays.
  struct DelayLayout {
    bool has_rates = false;  // In place of their probabilities.
    bool comes_first = false;
    bool has_empty_rows = false;  // For the states that have no choice.
  };
  // From now on data() is as the file has it, and so no longer keeps the invariants of a model.
  void LayOutDelays(DelayLayout layout);
  bool IsCtmc() const { return model_.HasDelays() && model_.IsCtmc(); }

  // Compresses the text if the file's name asks for that.
  void WriteText(const std::filesystem::path& path, const std::function<void(TextOutput&)>& write);

  // Warnings wait until the files are in place.
  void Warn(std::string message) { warnings_.push_back(std::move(message)); }
  const std::vector<std::string>& warnings() const { return warnings_; }

  [[noreturn]] static void CannotHold(std::string_view what, std::string_view others = ".pa");

  // Every state has exactly one choice, and either all are unnamed or all are delays.
  bool IsChain() const;
  std::optional<StateId> FirstStuckState() const;
  // Whether decimals can say every probability and reward.
  bool HasOnlyDecimals() const;
  // By label: the states where it holds.
  std::vector<std::vector<StateId>> StatesByLabel() const;

  // For formats without sub-distributions, an alphabet or an empty model.
  void RequirePlainAutomaton();
  void RequireNoStuckState() const;  // For formats in which it would be read as a loop.
  // For formats whose label "init" is the initial states. Returns those, by state.
  std::vector<bool> RequireInitialStates();
  static void RequireNames(std::span<const std::string> names, std::string_view kind,
                           const std::function<bool(std::string_view)>& fits);
  std::vector<std::string> RewardNames() const { return model_.RewardNames(); }
  void DropStateNames();
  // For formats that honour doubles(), and for those that do not.
  void WarnOfRounding();
  void KeepExactNumbers();

 private:
  // The probabilities and the rewards, each once.
  std::vector<Rational> DistinctNumbers() const;

  const Model& model_;
  const ModelData* data_;
  ModelData laid_out_;
  bool has_rates_ = false;
  std::filesystem::path path_;
  bool doubles_;
  Context& context_;
  OutputFiles files_;
  std::vector<std::string> warnings_;
};

void WritePa(Writing& writing);
void WritePrism(Writing& writing);
void WriteStorm(Writing& writing);
void WriteDrn(Writing& writing);
void WriteAut(Writing& writing);
void WriteUmb(Writing& writing);
void WriteDot(Writing& writing);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_WRITING_H_
