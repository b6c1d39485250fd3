// The results of a run of suites: as JUnit XML for a CI server, and as a page for a reviewer.
#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

#include "tools/report/markup.hpp"
#include "tools/report/page.hpp"
#include "tools/report/player.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools {
namespace {

std::string lines_of(const std::vector<std::string>& texts) {
  std::string text;
  for (const std::string& each : texts) text.append(each).append("\n");
  return fit_for_xml(text);
}

void add_details(const CaseResult& result, pugi::xml_node test) {
  pugi::xml_node properties = test.append_child("properties");
  std::vector<std::string> output;
  for (const auto* facts : {&result.measured, &result.files}) {
    for (const auto& [name, value] : *facts) {
      pugi::xml_node property = properties.append_child("property");
      property.append_attribute("name") = fit_for_xml(name).c_str();
      property.append_attribute("value") = fit_for_xml(value).c_str();
      // GitLab and Jenkins link to a file that is named like this.
      output.push_back(facts == &result.files ? fmt::format("[[ATTACHMENT|{}]]", value)
                                              : fmt::format("{}: {}", name, value));
    }
  }
  if (output.empty()) test.remove_child(properties);
  if (!result.problems.empty()) {
    pugi::xml_node problem =
        test.append_child(result.status == CaseResult::Status::failed ? "failure" : "error");
    problem.append_attribute("message") = fit_for_xml(result.problems[0]).c_str();
    problem.text() = lines_of(result.problems).c_str();
  }
  if (!output.empty()) test.append_child("system-out").text() = lines_of(output).c_str();
  if (!result.warnings.empty())
    test.append_child("system-err").text() = lines_of(result.warnings).c_str();
}

void add_evidence(Page& page, const CaseResult& result, std::size_t most_samples) {
  const Audio old = read_audio(result.file("golden"));
  const Audio fresh = read_audio(result.file("new"));
  const Audio residual = read_audio(result.file("residual"));
  page.markup(player_markup({{"Old", &old}, {"New", &fresh}, {"new less old", &residual, 1, true}},
                            most_samples, result.worst_seconds - 1));
  Plot spectra{"Spectra", frequency_axis(), {"Third-octave level (dBFS RMS)"}};
  for (const auto& [name, audio] :
       {std::pair{"Old", &old}, {"New", &fresh}, {"Residual", &residual}})
    spectra.series.push_back({name, third_octave_levels(*audio)});
  page.plots({spectrogram_plot("Residual", spectrogram(residual, residual.seconds())), spectra});
}

}  // namespace

std::string junit_xml(const std::vector<CaseResult>& results) {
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
    add_details(result, test);
  }
  std::ostringstream xml;
  document.save(xml, "  ");
  return xml.str();
}

std::string failures_page(const std::vector<CaseResult>& results, const std::vector<Row>& facts) {
  const auto count = [&](auto test) {
    return static_cast<std::size_t>(std::ranges::count_if(results, test));
  };
  const auto can_be_heard = [](const CaseResult& result) {
    return !result.file("residual").empty();
  };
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
    for (const auto* list : {&result.measured, &result.files}) {
      for (const auto& [name, value] : *list) rows.push_back({name, value});
    }
    page.facts(rows);
    if (can_be_heard(result)) add_evidence(page, result, page_samples / count(can_be_heard));
  }
  page.markup(player_script());
  return page.html();
}

}  // namespace tapegraph::tools
