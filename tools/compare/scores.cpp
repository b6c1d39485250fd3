#include "tools/compare/scores.hpp"

#include <fmt/format.h>

#include <boost/math/distributions/binomial.hpp>

#include "engine/text/words.hpp"
#include "tools/compare/blind_test.hpp"

namespace tapegraph::tools {
namespace {

/// `read` is given the document, and may throw the library's errors.
void read_document(const std::string& path, const std::string& marker, std::string_view what,
                   const std::function<void(const Json&)>& read) {
  const Result<SourcePtr> source = read_source(path);
  if (!source) throw FileError(fmt::format("cannot read {}: {}", quote(path), source.reason()));
  try {
    const Json document = parse_shallow((*source)->text);
    if (!document.contains(marker)) throw FileError(fmt::format("{} is not {}", quote(path), what));
    if (document[marker].get<int>() != BlindTest::version)
      throw FileError(quote(path) + " is from a later tapegraph");
    read(document);
  } catch (const Json::exception& failure) {
    throw FileError(fmt::format("{} is not {}, or is damaged: {}", quote(path), what,
                                printable(trim(split(failure.what(), "]").back())).substr(0, 160)));
  }
}

/// Of at least so many right answers, by guessing.
double chance_of(std::size_t right, std::size_t trials) {
  return right == 0 ? 1
                    : cdf(complement(boost::math::binomial(static_cast<double>(trials), 0.5),
                                     static_cast<double>(right - 1)));
}

}  // namespace

Scores::Scores(const std::string& key_path) {
  read_document(key_path, "tapegraph_key", "the key of a blind test", [&](const Json& key) {
    test_ = key.at("test");
    for (const Json& pair : key.at("pairs")) labels_.push_back({pair.at("a"), pair.at("b")});
  });
}

void Scores::add(const std::string& answers_path) {
  read_document(
      answers_path, "tapegraph_answers", "the answers to a blind test", [&](const Json& answers) {
        if (answers.at("test") != test_ || answers.at("pairs").size() != labels_.size())
          throw FileError(quote(answers_path) + " answers another test than that of this key");
        Sitting sitting{{}, answers.at("comment")};
        for (const Json& pair : answers["pairs"]) {
          Tally& tally = sitting.pairs.emplace_back(Tally{
              pair.at("trials").size(), 0, {pair.at("better") == "a", pair["better"] == "b"}});
          for (const Json& trial : pair["trials"])
            tally.right += trial.at("x") == trial.at("answer") ? 1U : 0U;
        }
        // A listener may have saved twice.
        Sitting& known = sittings_[answers.at("sitting")];
        if (known.pairs.empty() || std::ranges::equal(known.pairs, sitting.pairs, std::less_equal(),
                                                      &Tally::trials, &Tally::trials))
          known = std::move(sitting);
      });
}

Scores::Tally Scores::total(std::size_t pair) const {
  Tally sum;
  for (const auto& [name, sitting] : sittings_) {
    const auto& [trials, right, likings] = sitting.pairs[pair];
    sum = {sum.trials + trials,
           sum.right + right,
           {sum.likings[0] + likings[0], sum.likings[1] + likings[1]}};
  }
  return sum;
}

Json Scores::json() const {
  Json json{{"listeners", sittings_.size()}, {"pairs", Json::array()}, {"comments", Json::array()}};
  for (std::size_t p = 0; p < labels_.size(); ++p) {
    const auto [trials, right, likings] = total(p);
    json["pairs"].push_back({{"a", labels_[p][0]},
                             {"b", labels_[p][1]},
                             {"trials", trials},
                             {"right", right},
                             {"chance", chance_of(right, trials)},
                             {"prefer_a", likings[0]},
                             {"prefer_b", likings[1]}});
  }
  for (const auto& [name, sitting] : sittings_) {
    if (!trim(sitting.comment).empty()) json["comments"].push_back(sitting.comment);
  }
  return json;
}

std::string Scores::text() const {
  std::vector<Row> rows{{"A", "B", "Right", "By guessing", "Told apart", "Prefer A", "Prefer B"}};
  for (std::size_t p = 0; p < labels_.size(); ++p) {
    const auto [trials, right, likings] = total(p);
    const double chance = chance_of(right, trials);
    // With several pairs, one may score well by luck (Bonferroni).
    rows.push_back({labels_[p][0], labels_[p][1], fmt::format("{} of {}", right, trials),
                    fmt::format("{:.3g} %", 100 * chance),
                    chance * static_cast<double>(labels_.size()) < 0.05 ? "yes" : "not shown",
                    std::to_string(likings[0]), std::to_string(likings[1])});
  }
  std::vector<Row> facts{{"Listeners", std::to_string(sittings_.size())}};
  for (const auto& [name, sitting] : sittings_) {
    if (!trim(sitting.comment).empty()) facts.push_back({"Comment", sitting.comment});
  }
  return format_table(rows) + "\n" + format_table(facts);
}

}  // namespace tapegraph::tools
