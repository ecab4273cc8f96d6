// Sentences and tables for a person, as plain text or as HTML.
#ifndef EPSIM_CLIENTS_REPORT_PAGE_H_
#define EPSIM_CLIENTS_REPORT_PAGE_H_

#include <string>
#include <vector>

namespace epsim::clients {

using Row = std::vector<std::string>;

// Users' names must have gone through Printable.
class Page {
 public:
  void Say(const std::string& line);
  void Tabulate(const std::vector<Row>& rows, const std::string& indent = "");

  bool empty() const { return text_.empty(); }
  const std::string& text() const { return text_; }
  std::string Html() const;  // Very long lines and cells are cut.

 private:
  std::string text_;
  std::string html_;
};

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_PAGE_H_
