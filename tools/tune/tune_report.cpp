// What a tuning changed: as tables, as JSON and as a page.
#include <fmt/format.h>

#include <cmath>

#include "engine/text/quantity.hpp"
#include "tools/report/page.hpp"
#include "tools/tune/tune.hpp"

namespace tapegraph::tools {
namespace {

std::string limits_of(const Bound& bound) {
  const auto text = [&](double limit) { return format_quantity(limit, bound.unit); };
  return !bound.min   ? "up to " + text(*bound.max)
         : !bound.max ? "from " + text(*bound.min)
                      : text(*bound.min) + " to " + text(*bound.max);
}

/// One for each measure of each case that has values at several frequencies.
std::vector<Plot> plots_of(const Tuning& tuning) {
  std::vector<Plot> plots;
  for (const auto& [case_name, bound, before, after] : tuning.readings) {
    const std::string title = fmt::format("{}: {}", case_name, bound.measure_name);
    auto plot = std::ranges::find(plots, title, &Plot::title);
    if (plot == plots.end()) {
      using enum Series::Style;
      plot = plots.insert(plots.end(),
                          {title,
                           {"Frequency (Hz)", true},
                           {std::string(bound.unit.symbol)},
                           {{"Before", {}, dashed}, {"After", {}, line}, {"Limits", {}, points}}});
    }
    const auto add = [&, scale = bound.unit.scale](std::size_t series, double x,
                                                   std::optional<double> y) {
      if (x > 0 && y && std::isfinite(*y)) plot->series[series].points.push_back({x, *y / scale});
    };
    for (const Point& point : before) add(0, point.x, point.y);
    for (const Point& point : after) {
      add(1, point.x, point.y);
      add(2, point.x, bound.min);
      add(2, point.x, bound.max);
    }
  }
  std::erase_if(plots, [](const Plot& plot) { return plot.series[1].points.size() < 2; });
  for (Plot& plot : plots) {
    for (Series& series : plot.series) std::ranges::stable_sort(series.points, {}, &Point::x);
  }
  return plots;
}

}  // namespace

std::vector<std::string> Tuning::problems() const {
  std::vector<std::string> all;
  for (const Reading& each : readings) {
    if (const std::string breach = each.bound.breach(each.after); !breach.empty())
      all.push_back(each.case_name + ": " + breach);
  }
  return all;
}

std::vector<Row> Tuning::value_table() const {
  std::vector<Row> rows{{"Value", "Before", "After", ""}};
  for (const Value& each : values)
    rows.push_back({each.name + (each.where.empty() ? "" : " at " + each.where), each.before,
                    each.after, each.remark});
  return rows;
}

std::vector<Row> Tuning::reading_table() const {
  std::vector<Row> rows{{"Case", "Bound", "Wanted", "Before", "After", ""}};
  for (const auto& [case_name, bound, before, after] : readings) {
    rows.push_back({case_name, bound.name, limits_of(bound), bound.describe(before),
                    bound.describe(after), bound.breach(after).empty() ? "" : "not met"});
  }
  return rows;
}

Json json_of(const Tuning& tuning) {
  Json values = Json::array();
  for (const auto& [name, where, before, after, remark] : tuning.values)
    values.push_back(
        {{"name", name}, {"at", where}, {"before", before}, {"after", after}, {"remark", remark}});
  Json bounds = Json::array();
  for (const auto& [case_name, bound, before, after] : tuning.readings) {
    bounds.push_back({{"case", case_name},
                      {"name", bound.name},
                      {"wanted", limits_of(bound)},
                      {"before", bound.describe(before)},
                      {"after", bound.describe(after)},
                      {"met", bound.breach(after).empty()}});
  }
  return {{"ok", tuning.problems().empty()},
          {"preset", tuning.preset},
          {"values", values},
          {"bounds", bounds},
          {"problems", tuning.problems()},
          {"trials", tuning.trials}};
}

std::string tuning_page(const Tuning& tuning, const std::vector<Row>& facts) {
  const std::vector<std::string> problems = tuning.problems();
  Page page(fmt::format("{} of {} bounds are met", tuning.readings.size() - problems.size(),
                        tuning.readings.size()));
  page.facts(facts);
  for (const std::string& problem : problems) page.paragraph(problem);
  page.heading("Free values");
  page.table(tuning.value_table());
  page.heading("Bounds");
  page.plots(plots_of(tuning));
  page.table(tuning.reading_table());
  for (const auto& [name, value] : tuning.yardsticks)
    page.paragraph(fmt::format("{} is {}.", name, value));
  return page.html();
}

}  // namespace tapegraph::tools
