// An answer in its two forms: lines for a person, and fields for --json.
#ifndef EPSIM_CLIENTS_CLI_REPORT_H_
#define EPSIM_CLIENTS_CLI_REPORT_H_

#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <map>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "epsim/rational.h"

namespace epsim::cli {

class Report {
 public:
  using Value = std::variant<std::nullptr_t, bool, std::uint64_t, double, std::string, Rational,
                             std::optional<Rational>, std::vector<std::string>,
                             std::map<std::string, std::string>>;
  using Object = std::vector<std::pair<std::string, Value>>;

  Report();
  ~Report();

  void Say(std::string line) { lines_.push_back(std::move(line)); }
  void SayAll(const std::vector<std::string>& lines) {
    lines_.insert(lines_.end(), lines.begin(), lines.end());
  }

  // Makes them null, for now.
  void Declare(std::initializer_list<const char*> fields);
  void DeclareFractions(std::initializer_list<const char*> fields);  // Or tables of fractions.

  // A fraction gets a neighbour with its decimal, under its key and "_decimal". Strings count as
  // users' names, which are escaped so that no two become one.
  void Set(const std::string& field, const Value& value);
  void SetText(const std::string& field,
               const std::string& text);  // Its names are escaped already.
  void AddWarning(const std::string& text) { warnings_.push_back(text); }
  void SetObject(const std::string& field, const Object& object);  // Its keys must differ.
  void SetInner(const std::string& field, const std::string& key, const Object& object);
  void SetObjects(const std::string& field, const std::vector<Object>& objects);
  // Gives one of those objects a list of its own.
  void SetObjects(const std::string& field, std::size_t index, const std::string& key,
                  const std::vector<Object>& objects);
  // For keys that are the user's names. The decimals get a table of their own.
  void SetTable(const std::string& field, const Object& table);

  bool empty() const { return lines_.empty(); }
  void Print(std::ostream& out, bool as_json);

  static std::string TextOf(const Value& value);

 private:
  std::vector<std::string> lines_;
  std::vector<std::string> warnings_;
  std::unique_ptr<nlohmann::ordered_json> fields_;
};

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_REPORT_H_
