// An HTML page in one file, which may not and need not load anything. Every string given to it is
// text, except where it is called markup.
#pragma once

#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "tools/report/drawing.hpp"
#include "tools/report/player.hpp"
#include "tools/report/plot.hpp"
#include "tools/report/table.hpp"

namespace tapegraph::tools {

/// For a page's facts: the version, and the instruction set that ran.
Row version_row();
/// The preset, the settings and the seed.
std::string describe_settings(const Patch& patch);

class Page {
 public:
  explicit Page(const std::string& title);

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  /// The first row is the heading.
  void table(const std::vector<Row>& rows);
  /// Each row is a name and a value.
  void facts(const std::vector<Row>& rows);
  /// Each can be saved, as a picture and as numbers. Those with no data are left out.
  void plots(const std::vector<Plot>& plots);
  void diagram(const Diagram& diagram);
  void player(const Player& player);
  void markup(const std::string& markup) { html_ += markup; }

  [[nodiscard]] std::string html() const;

 private:
  std::string html_;
  bool has_player_ = false;
};

}  // namespace tapegraph::tools
