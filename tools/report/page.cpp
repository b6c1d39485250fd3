#include "tools/report/page.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "nodes/dsp/instruction_set.hpp"
#include "tools/report/markup.hpp"

namespace tapegraph::tools {

Page::Page(const std::string& title)
    : html_(fmt::format(R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head><body><h1>{0}</h1>
)",
                        escape_markup(title),
#include "assets/report.css.inc"
                        )) {
}

void Page::heading(const std::string& text) { html_ += "<h2>" + escape_markup(text) + "</h2>\n"; }

void Page::paragraph(const std::string& text) { html_ += "<p>" + escape_markup(text) + "</p>\n"; }

void Page::table(const std::vector<Row>& rows) {
  html_ += "<div class=\"card\"><table>\n";
  for (const Row& row : rows) {
    html_ += "<tr>";
    for (const std::string& cell : row)
      html_ +=
          fmt::format("<{0}>{1}</{0}>", &row == rows.data() ? "th" : "td", escape_markup(cell));
    html_ += "</tr>\n";
  }
  html_ += "</table></div>\n";
}

void Page::facts(const std::vector<Row>& rows) {
  html_ += "<dl class=\"card\">\n";
  for (const Row& row : rows)
    html_ += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escape_markup(row[0]), escape_markup(row[1]));
  html_ += "</dl>\n";
}

void Page::plots(const std::vector<Plot>& plots) {
  html_ += "<div class=\"plots\">\n";
  for (const Plot& plot : plots) {
    if (plot.series.empty() && plot.picture.empty()) continue;
    // A phone gets a narrow layout, since a wide one that is scaled down cannot be read.
    html_ += "<figure>" + plot.svg() + plot.svg(Plot::narrow) + "<figcaption>";
    for (const std::string& remark : plot.remarks) paragraph(remark);
    std::string name = lower(plot.title.substr(0, 80));
    std::ranges::replace_if(name, std::not_fn(is_name_letter), '-');
    html_ += fmt::format(
        R"(Save as <a download="{0}.svg" href="data:image/svg+xml;base64,{1}">SVG</a> or )"
        R"(<a download="{0}.csv" href="data:text/csv;charset=utf-8;base64,{2}">CSV</a></figcaption></figure>)",
        name, base64(plot.svg()), base64(plot.csv()));
  }
  html_ += "</div>\n";
}

void Page::diagram(const Diagram& diagram) {
  try {
    html_ +=
        R"(<div class="drawing"><img alt="The nodes and their wires" src="data:image/svg+xml;base64,)" +
        base64(dot_to_svg(diagram.dot)) + "\"></div>\n";
  } catch (const FileError&) {
    paragraph("With Graphviz installed, this is a drawing.");
    html_ += "<pre class=\"card\">" + escape_markup(diagram.table) + "</pre>\n";
  }
}

void Page::player(const Player& player) {
  html_ += player.markup();
  has_player_ = true;
}

std::string Page::html() const {
  const std::string script =
#include "assets/player.js.inc"
      ;
  return html_ + (has_player_ ? "<script>" + script + "</script>\n" : "") + "</body></html>\n";
}

Row version_row() {
  return {"Version", "tapegraph " TAPEGRAPH_VERSION ", with " + dsp::instruction_set()};
}

std::string describe_settings(const Patch& patch) {
  std::string text = patch.preset.empty() ? "" : "preset " + patch.preset + ", ";
  for (const Setting& setting : patch.settings) text += setting.text() + ", ";
  return fmt::format("{}{}seed {}", text, text.empty() ? "the defaults, " : "", patch.seed);
}

}  // namespace tapegraph::tools
