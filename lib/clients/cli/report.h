// An answer in its two forms: lines for a person, and fields for --json.
#ifndef EPSIM_CLIENTS_CLI_REPORT_H_
#define EPSIM_CLIENTS_CLI_REPORT_H_

#include <initializer_list>
#include <iosfwd>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "report/fields.h"
#include "report/page.h"

namespace epsim::clients::cli {

class Report : public Page {
 public:
  Report();
  ~Report();

  // Makes them null, for now.
  void Declare(std::initializer_list<const char*> fields);
  void DeclareFractions(std::initializer_list<const char*> fields);  // Or tables of fractions.

  // A fraction gets a neighbour with its decimal, under its key and "_decimal". Strings count as
  // users' names, which are escaped so that no two become one.
  void Set(const std::string& field, const FieldValue& value);
  void SetText(const std::string& field,
               const std::string& text);  // Its names are escaped already.
  void AddWarning(const std::string& text) { warnings_.push_back(text); }
  const std::vector<std::string>& warnings() const { return warnings_; }
  void SetObject(const std::string& field, const Fields& object);  // Its keys must differ.
  void SetInner(const std::string& field, const std::string& key, const Fields& object);
  void SetObjects(const std::string& field, const std::vector<Fields>& objects);
  // Gives one of those objects a list of its own.
  void SetObjects(const std::string& field, std::size_t index, const std::string& key,
                  const std::vector<Fields>& objects);
  // For keys that are the user's names. The decimals get a table of their own.
  void SetTable(const std::string& field, const Fields& table);

  void Print(std::ostream& out, bool as_json);

 private:
  std::vector<std::string> warnings_;
  std::unique_ptr<nlohmann::ordered_json> fields_;
};

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_REPORT_H_
