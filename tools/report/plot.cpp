#include "tools/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/text/source.hpp"
#include "engine/text/words.hpp"
#include "tools/report/markup.hpp"

namespace tapegraph::tools {
namespace {

constexpr double left = 62;
constexpr double line_height = 18;
constexpr std::size_t colours = 8;

// The colours are Okabe and Ito's, which the colour-blind can tell apart.
constexpr std::string_view style = R"(<style>
.plot{font:12px system-ui,sans-serif;--paper:#fff;--ink:#222;--grid:#e2e2e2;--c0:#0072b2;--c1:#d55e00;--c2:#009e73;--c3:#cc79a7;--c4:#b8860b;--c5:#56b4e9;--c6:#444;--c7:#7b4fc9}
@media (prefers-color-scheme:dark){.plot{--paper:#1c1e22;--ink:#ddd;--grid:#363a41;--c0:#4aa8e8;--c1:#f08a45;--c2:#2cc39a;--c4:#e8c440;--c5:#a5dcfa;--c6:#bbb;--c7:#ab8cf0}}
.plot text{fill:var(--ink)}.plot .paper{fill:var(--paper)}.plot .grid{stroke:var(--grid)}.plot .frame{fill:none;stroke:var(--ink)}
.plot .line{fill:none;stroke:currentColor;stroke-width:1.5;stroke-linejoin:round}.plot .mark{fill:currentColor}
</style>)";

/// An axis with its ends chosen, and the pixels that they lie at.
class Scale {
 public:
  Scale(const Axis& axis, const std::vector<Series>& all, double Point::*coordinate, double from,
        double to)
      : logarithmic_(axis.logarithmic), from_(from), to_(to) {
    for (const Series& series : all) {
      for (const Point& point : series.points) {
        if (!std::isfinite(warp(point.*coordinate))) continue;
        low_ = std::min(low_, warp(point.*coordinate));
        high_ = std::max(high_, warp(point.*coordinate));
      }
    }
    if (low_ > high_) low_ = high_ = 0;
    const double margin = std::max(
        {0.04 * (high_ - low_), (axis.least_span - (high_ - low_)) / 2, high_ == low_ ? 0.5 : 0});
    low_ = axis.min ? warp(*axis.min) : low_ - margin;
    high_ = axis.max ? warp(*axis.max) : high_ + margin;
    if (high_ <= low_) high_ = low_ + 1;
  }

  /// Far outside the frame, a point is only kept finite.
  [[nodiscard]] double operator()(double value) const {
    const double share = (warp(value) - low_) / (high_ - low_);
    return from_ + (to_ - from_) * std::clamp(std::isnan(share) ? -1 : share, -1.0, 2.0);
  }

  [[nodiscard]] double from() const { return from_; }
  [[nodiscard]] double to() const { return to_; }

  /// No more than about that many.
  [[nodiscard]] std::vector<double> ticks(double most) const {
    std::vector<double> result;
    const auto add = [&](double value) {
      if (warp(value) >= low_ - 1e-9 && warp(value) <= high_ + 1e-9) result.push_back(value);
    };
    if (logarithmic_) {
      for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
        for (const double digit : {1, 2, 5}) {
          if (digit == 1 || high_ - low_ < 0.39 * most) add(digit * std::pow(10, decade));
        }
      }
      return result;
    }
    const double rough = (high_ - low_) / most;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough <= decade       ? 1
                                  : rough <= 2 * decade ? 2
                                  : rough <= 5 * decade ? 5
                                                        : 10);
    for (auto n = std::llround(low_ / step); n <= std::llround(high_ / step); ++n)
      add(static_cast<double>(n) * step);
    return result;
  }

 private:
  [[nodiscard]] double warp(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double from_;
  double to_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

std::string tick_text(double value, bool thousands) {
  return thousands && value >= 1000 ? fmt::format("{:g}k", value / 1000)
                                    : fmt::format("{:g}", value);
}

std::string text(double x, double y, std::string_view anchor, std::string_view words,
                 std::string_view more = {}) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor,
                     more, escape_markup(words));
}

/// Once the colours are used up they come again: dotted, then with a dash and a dot, a dash and two
/// dots, and so on.
std::string dashes_of(const Series& series, std::size_t colour) {
  if (series.style == Series::Style::dashed) return R"( stroke-dasharray="5 4")";
  if (colour < colours) return {};
  std::string pattern = colour < 2 * colours ? "" : "9 2 ";
  for (std::size_t round = std::max<std::size_t>(colour / colours, 2); round > 1; --round)
    pattern += "2 2 ";
  return " stroke-dasharray=\"" + pattern + "\"";
}

std::string marks(const Series& series, const std::string& dashes, const Scale& x, const Scale& y) {
  std::string svg;
  for (const Point& point : series.points) {
    if (series.style == Series::Style::points || series.style == Series::Style::labelled) {
      svg += fmt::format(R"(<circle class="mark" cx="{:.1f}" cy="{:.1f}" r="5"/>)", x(point.x),
                         y(point.y));
    } else if (series.style == Series::Style::bars) {
      svg += fmt::format(R"(<rect class="mark" x="{:.1f}" y="{:.1f}" width="16" height="600"/>)",
                         x(point.x) - 8, y(point.y));
    } else {
      svg += fmt::format("{:.1f},{:.1f} ", x(point.x), y(point.y));
    }
  }
  if (series.style != Series::Style::line && series.style != Series::Style::dashed) return svg;
  return fmt::format(R"(<polyline class="line"{} points="{}"/>)", dashes, svg);
}

double text_width(const std::string& words) { return 6.8 * static_cast<double>(words.size()); }

/// Breaks at spaces where it can.
std::vector<std::string> lines_of(std::string_view words, double letters) {
  std::vector<std::string> lines;
  for (const auto most = static_cast<std::size_t>(letters); !words.empty();) {
    std::size_t end = words.size() <= most ? words.size() : std::min(words.rfind(' ', most), most);
    while (end == 0 || (end < words.size() && !starts_character(words[end]))) ++end;
    lines.emplace_back(words.substr(0, end));
    words = trim(words.substr(end));
  }
  return lines;
}

/// Fills lines from left to right.
struct Legend {
  /// `sample` is drawn about (0, 0), and is 22 wide.
  void add(const std::string& sample, const std::string& name) {
    const double length = 40 + text_width(name);
    if (pen.x > start && pen.x + length > width) pen = {start, pen.y + line_height};
    svg += fmt::format(R"x(<g transform="translate({} {})">{}</g>)x", pen.x, pen.y - 4, sample);
    pen.y -= line_height;
    for (const std::string& line : lines_of(name, (width - start - 32) / text_width(" ")))
      svg += text(pen.x + 27, pen.y += line_height, "start", line);
    pen.x += length;
  }

  double start;
  double width;
  Point pen;
  std::string svg{};
};

std::string swatch(const std::string& colour) {
  return fmt::format(R"x(<rect style="fill:{};stroke:var(--grid)" y="-4" width="22" height="8"/>)x",
                     colour);
}

/// A spreadsheet would run a cell that starts like a formula.
std::string csv_cell(const std::string& words) {
  std::string cell = printable(as_utf8(words));
  replace_all(cell, "\"", "\"\"");
  return (trim(cell).find_first_of("=+-@") == 0 ? "\"'" : "\"") + cell + "\"";
}

/// Each name stands on the side that has more room, and moves up or down until it is clear of the
/// other names and points.
std::string point_labels(const std::vector<Series>& all, const Scale& x, const Scale& y) {
  struct Box {
    double from;
    double to;
    double middle;
  };
  std::vector<Box> taken;
  for (const Series& series : all) {
    if (series.style == Series::Style::labelled)
      taken.push_back(
          {x(series.points[0].x) - 5, x(series.points[0].x) + 5, y(series.points[0].y)});
  }
  std::string svg;
  for (const Series& series : all) {
    if (series.style != Series::Style::labelled) continue;
    const Point at{x(series.points[0].x), y(series.points[0].y)};
    const bool leftwards = at.x > (x.from() + x.to()) / 2;
    const double start = leftwards ? at.x - 10 - text_width(series.name) : at.x + 10;
    Box box{start, start + text_width(series.name), at.y};
    const auto clashes = [&](const Box& other) {
      return other.from < box.to && box.from < other.to && std::abs(other.middle - box.middle) < 13;
    };
    for (int step = 1; step < 36 && (std::ranges::any_of(taken, clashes) ||
                                     box.middle < y.to() + 8 || box.middle > y.from() - 8);
         ++step)
      box.middle = at.y + (step % 2 == 1 ? 7 : -7) * (step + step % 2) / 2.0;
    taken.push_back(box);
    const double end = leftwards ? box.to : box.from;
    svg += fmt::format(R"(<path class="frame" d="M{:.1f} {:.1f}L{:.1f} {:.1f}" opacity="0.5"/>)",
                       at.x, at.y, end + (leftwards ? 2 : -2), box.middle) +
           text(end, box.middle + 4, leftwards ? "end" : "start", series.name);
  }
  return svg;
}

}  // namespace

std::string Plot::csv() const {
  if (!picture.empty()) return picture_numbers;
  std::string rows = "Series," + csv_cell(x.label) + "," + csv_cell(y.label) + "\n";
  for (std::size_t s = 0; s < series.size(); ++s) {
    const std::string name =
        csv_cell(series[s].name.empty() ? std::to_string(s + 1) : series[s].name);
    for (const Point& point : series[s].points)
      rows += fmt::format("{},{:.7g},{:.7g}\n", name, point.x, point.y);
  }
  return rows;
}

std::string Plot::svg(double width) const {
  const double margin = width < wide ? 12 : left;  // of the title and the legend
  std::string body;
  double top = 18;
  for (const std::string& line : lines_of(title, (width - margin - 8) / 7.7))
    body += text(margin, (top += line_height) - 14, "start", line,
                 R"( font-size="14" font-weight="600")");
  const double right = width - 18;
  const double bottom = top + 254;
  const Scale across(x, series, &Point::x, left, right);
  const Scale up(y, series, &Point::y, bottom, top);
  for (const double tick : across.ticks((right - left) / 53)) {
    body += fmt::format(R"(<path class="grid" d="M{:.1f} {}V{}"/>)", across(tick), top, bottom) +
            text(across(tick), bottom + 16, "middle", tick_text(tick, x.logarithmic));
  }
  for (const double tick : up.ticks(9)) {
    const std::string words = tick_text(tick, y.logarithmic);
    constexpr double room = left - 26;  // beside the axis's title
    body += fmt::format(R"(<path class="grid" d="M{} {:.1f}H{}"/>)", left, up(tick), right) +
            text(left - 6, up(tick) + 4, "end", words,
                 text_width(words) > room
                     ? fmt::format(R"( textLength="{}" lengthAdjust="spacingAndGlyphs")", room)
                     : "");
  }
  double under = bottom + 16;
  for (const std::string& line : lines_of(x.label, (right - margin) / text_width(" ")))
    body += text((left + right) / 2, under += line_height, "middle", line);
  body += text(-(top + bottom) / 2, 16, "middle", y.label, " transform=\"rotate(-90)\"");

  // The inner svg clips the data to the frame.
  std::string data;
  if (!picture.empty()) {
    data = fmt::format(
        R"(<image x="{}" y="{}" width="{}" height="{}" preserveAspectRatio="none" href="{}"/>)",
        left, top, right - left, bottom - top, picture);
  }
  Legend legend{margin, width, {margin, under + 22}};
  for (std::size_t s = 0; s < series.size(); ++s) {
    const Series& each = series[s];
    const std::string colour = fmt::format("var(--c{})", each.colour.value_or(s) % colours);
    const std::string dashes = dashes_of(each, each.colour.value_or(s));
    data += fmt::format("<g style=\"color:{}\">{}</g>", colour, marks(each, dashes, across, up));
    if (each.name.empty() || each.style == Series::Style::labelled) continue;
    const bool is_line = each.style == Series::Style::line || each.style == Series::Style::dashed;
    legend.add(is_line ? fmt::format(R"(<path style="stroke:{}" stroke-width="3"{} d="M0 0H22"/>)",
                                     colour, dashes)
                       : swatch(colour),
               each.name);
  }
  for (const auto& [colour, name] : shades) legend.add(swatch(colour), name);
  data += point_labels(series, across, up);
  const std::string box =
      fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", left, top, right - left, bottom - top);
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="{0}" width="{1}" height="{2}" viewBox="0 0 {1} {2}">{3})"
      R"(<rect class="paper" width="{1}" height="{2}" rx="6"/>{4}<svg {5} viewBox="{6} {7} {8} {9}">{10}</svg><rect class="frame" {5}/>{11}</svg>)"
      "\n",
      escape_markup(title), width, legend.svg.empty() ? under + 12 : legend.pen.y + 12, style, body,
      box, left, top, right - left, bottom - top, data, legend.svg);
}

}  // namespace tapegraph::tools
