// The results of a run of suites: as JUnit XML for a CI server, and as a summary and a page for a
// reviewer.
#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

#include "hosts/files/audio_reader.hpp"
#include "tools/change/account.hpp"
#include "tools/report/markup.hpp"
#include "tools/report/page.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {
namespace {

std::string lines_of(const std::vector<std::string>& texts) {
  std::string text;
  for (const std::string& each : texts) text.append(each).append("\n");
  return fit_for_xml(text);
}

std::vector<std::string> account_lines(const CaseResult& result) {
  std::vector<std::string> lines;
  for (const Row& row : result.change ? result.change->rows() : std::vector<Row>())
    lines.push_back(row[0].empty() ? "  " + row[1] : row[0] + ": " + row[1]);
  return lines;
}

void add_details(const CaseResult& result, const std::string& page, pugi::xml_node test) {
  // GitLab links only the first file, and only if it lies among the results.
  CaseResult::Facts files(result.files.rbegin(), result.files.rend());
  if (!result.problems.empty() && !page.empty()) files.insert(files.begin(), {"report", page});
  pugi::xml_node properties = test.append_child("properties");
  std::vector<std::string> output;
  for (const CaseResult::Facts* facts : {&result.measured, &std::as_const(files)}) {
    for (const auto& [name, value] : *facts) {
      pugi::xml_node property = properties.append_child("property");
      property.append_attribute("name") = fit_for_xml(name).c_str();
      property.append_attribute("value") = fit_for_xml(value).c_str();
      output.push_back(facts == &files ? fmt::format("[[ATTACHMENT|{}]]", value)
                                       : fmt::format("{}: {}", name, value));
    }
  }
  if (output.empty()) test.remove_child(properties);
  if (!result.problems.empty()) {
    pugi::xml_node problem =
        test.append_child(result.status == CaseResult::Status::failed ? "failure" : "error");
    problem.append_attribute("message") = fit_for_xml(result.problems[0]).c_str();
    problem.text() = (lines_of(result.problems) + lines_of(account_lines(result))).c_str();
  } else {
    std::ranges::move(account_lines(result), std::back_inserter(output));
  }
  if (!output.empty()) test.append_child("system-out").text() = lines_of(output).c_str();
  if (!result.warnings.empty())
    test.append_child("system-err").text() = lines_of(result.warnings).c_str();
}

void add_evidence(Page& page, const CaseResult& result, std::size_t most_samples) {
  Audio fresh = read_audio(result.file("new"));
  Audio old = read_audio(result.file("golden"));
  const bool is_alike = old.rate == fresh.rate && old.channels.size() == fresh.channels.size();
  if (!is_alike) old = with_channels(at_rate(old, fresh.rate), fresh.channels.size());
  const std::size_t frames = std::max(old.frames(), fresh.frames());
  if (frames == 0) return;
  Audio residual{fresh.rate, {}};
  for (std::size_t c = 0; c < fresh.channels.size(); ++c) {
    old.channels[c].resize(frames);
    fresh.channels[c].resize(frames);
    residual.channels.push_back(difference(fresh.channels[c], old.channels[c]));
  }
  const Player player({{"Old", &old}, {"New", &fresh}, {"new less old", &residual, 1, true}},
                      most_samples, result.worst_seconds);
  page.player(player);
  Plot spectra{"Spectra", frequency_axis(), {"Third-octave level (dBFS RMS)"}};
  for (const auto& [name, audio] :
       {std::pair{"Old", &old}, {"New", &fresh}, {"Residual", &residual}})
    spectra.series.push_back({name, third_octave_levels(*audio)});
  page.plots({spectrogram_plots({{"Residual", &residual}}, loudest_span(residual, 20))[0], spectra,
              result.change ? result.change->tone_plot() : Plot()});
}

}  // namespace

std::string junit_xml(const std::vector<CaseResult>& results, const std::string& page) {
  pugi::xml_document document;
  pugi::xml_node all = document.append_child("testsuites");
  pugi::xml_node suite;
  for (const CaseResult& result : results) {
    if (&result == results.data() || fit_for_xml(result.suite) != suite.attribute("name").value()) {
      suite = all.append_child("testsuite");
      suite.append_attribute("name") = fit_for_xml(result.suite).c_str();
      for (const char* count : {"tests", "failures", "errors"}) suite.append_attribute(count) = 0;
    }
    const auto count = [&](const char* name) {
      suite.attribute(name) = suite.attribute(name).as_int() + 1;
    };
    count("tests");
    if (!result.problems.empty())
      count(result.status == CaseResult::Status::failed ? "failures" : "errors");
    pugi::xml_node test = suite.append_child("testcase");
    test.append_attribute("classname") = fit_for_xml(result.suite).c_str();
    test.append_attribute("name") = fit_for_xml(result.name).c_str();
    test.append_attribute("file") = fit_for_xml(result.suite).c_str();
    test.append_attribute("time") = fmt::format("{:.3f}", result.seconds).c_str();
    add_details(result, page, test);
  }
  std::ostringstream xml;
  document.save(xml, "  ");
  return xml.str();
}

std::string markdown_summary(const std::vector<CaseResult>& results) {
  constexpr std::size_t most_bytes = 60'000;  // GitHub takes 65,536 letters in a comment
  std::size_t failed = 0;
  std::size_t updated = 0;
  std::size_t left_out = 0;
  std::string text;
  for (const CaseResult& result : results) {
    if (result.status == CaseResult::Status::passed) continue;
    ++(result.problems.empty() ? updated : failed);
    std::string part =
        fmt::format("\n### {}: {}\n\n", result.problems.empty() ? "Updated" : "Failed",
                    escape_markdown(result.suite + ": " + result.name));
    for (const std::string& problem : result.problems)
      part += "- **Problem:** " + escape_markdown(problem) + "\n";
    std::string name;
    for (const Row& row : result.change ? result.change->rows() : std::vector<Row>())
      part += fmt::format("- **{}:** {}\n", name = row[0].empty() ? name : row[0],
                          escape_markdown(row[1]));
    if (result.problems.empty() && !result.change) part += "Its golden file is new.\n";
    text.size() + part.size() < most_bytes ? void(text += part) : void(++left_out);
  }
  return fmt::format(
      "## tapegraph: {} passed, {} failed{}\n{}{}", results.size() - failed - updated, failed,
      updated > 0 ? fmt::format(", {} updated", updated) : "", text,
      left_out > 0 ? fmt::format("\nThere is no room here for {} more.\n", left_out) : "");
}

std::string failures_page(const std::vector<CaseResult>& results, const std::vector<Row>& facts) {
  const auto count = [&](auto test) {
    return static_cast<std::size_t>(std::ranges::count_if(results, test));
  };
  const auto can_be_heard = [](const CaseResult& result) { return !result.file("new").empty(); };
  Page page(fmt::format("{} of {} cases failed",
                        count([](const CaseResult& each) { return !each.problems.empty(); }),
                        results.size()));
  page.facts(facts);
  for (const CaseResult& result : results) {
    if (result.problems.empty()) continue;
    page.heading(result.suite + ": " + result.name);
    std::vector<Row> rows;
    rows.reserve(result.problems.size());
    for (const std::string& problem : result.problems) rows.push_back({"Problem", problem});
    for (const std::string& warning : result.warnings) rows.push_back({"Warning", warning});
    page.facts(rows);
    if (result.change) page.facts(result.change->rows());
    if (can_be_heard(result))
      add_evidence(page, result, Player::page_samples / count(can_be_heard));
    if (result.change) result.change->draw(page);
    rows.clear();
    for (const auto* list : {&result.measured, &result.files}) {
      for (const auto& [name, value] : *list) rows.push_back({name, value});
    }
    if (!rows.empty()) page.facts(rows);
  }
  return page.html();
}

Json json_of(const CaseResult& result) {
  constexpr std::array words{"passed", "updated", "failed", "error", "error"};
  const auto path = [&](const char* kind) {
    return result.file(kind).empty() ? Json() : Json(result.file(kind));
  };
  Json measured = Json::array();
  for (const auto& [name, value] : result.measured)
    measured.push_back({{"name", name}, {"value", value}});
  return {{"suite", result.suite},
          {"name", result.name},
          {"status", words[static_cast<std::size_t>(result.status)]},
          {"problems", result.problems},
          {"warnings", result.warnings},
          {"measured", measured},
          {"residual", path("residual")},
          {"new", path("new")},
          {"change", result.change ? result.change->json() : Json()}};
}

}  // namespace tapegraph::tools
