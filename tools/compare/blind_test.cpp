#include "tools/compare/blind_test.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <boost/math/distributions/binomial.hpp>
#include <random>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr int blind_version = 1;

std::vector<std::size_t> tested_variants(const Comparison& comparison) {
  std::vector<std::size_t> tested;
  for (std::size_t v = 0; v < comparison.variants.size(); ++v) {
    if (!comparison.is_baseline(v)) tested.push_back(v);
  }
  return tested;
}

/// `read` is given the document, and may throw the library's errors.
void read_document(const std::string& path, const std::string& marker, std::string_view what,
                   const std::function<void(const Json&)>& read) {
  const Result<SourcePtr> source = read_source(path);
  if (!source) throw FileError(fmt::format("cannot read {}: {}", quote(path), source.reason()));
  try {
    const Json document = parse_shallow((*source)->text);
    if (!document.contains(marker)) throw FileError(fmt::format("{} is not {}", quote(path), what));
    if (document[marker].get<int>() != blind_version)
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

void BlindTest::check(const Comparison& comparison) {
  if (const std::size_t pairs = tested_variants(comparison).size(); pairs > most_pairs)
    throw UsageError(
        fmt::format("a blind test of {} pairs is over the limit of {}; no listener lasts so long",
                    pairs, most_pairs));
}

BlindTest::BlindTest(const Comparison& comparison) {
  // The same renders give the same test, so that its key can be made again.
  boost::crc_32_type sum;
  for (const Variant& each : comparison.variants) {
    sum.process_bytes(each.label.data(), each.label.size());
    for (const Samples& channel : each.output.channels)
      sum.process_bytes(channel.data(), channel.size() * sizeof(float));
  }
  const std::string test = fmt::format("{:08x}", sum.checksum());
  std::mt19937 lots(sum.checksum());
  std::vector<std::size_t> tested = tested_variants(comparison);
  std::ranges::shuffle(tested, lots);

  Page html("A listening test");
  html.paragraph(
      fmt::format("Each pair has two sounds, A and B. In each of its {} trials, X is one of them, "
                  "drawn by lot. Switch between the three as often as you "
                  "like, and say which X is. If you cannot tell, guess. Use good headphones or "
                  "loudspeakers, and start at a low volume.",
                  trials));
  Json pairs = Json::array();
  for (const std::size_t v : tested) {
    std::array sides{&comparison.variants[v],
                     &comparison.variants[comparison.variants[v].baseline]};
    if (lots() % 2 == 1) std::swap(sides[0], sides[1]);
    pairs.push_back({{"a", sides[0]->label}, {"b", sides[1]->label}});
    html.heading(fmt::format("Pair {} of {}", pairs.size(), tested.size()));
    // 14 MB of page can be sent by mail.
    Player player({{{}, &sides[0]->output, sides[0]->matching_gain},
                   {{}, &sides[1]->output, sides[1]->matching_gain}},
                  std::max<std::size_t>(3'500'000 / tested.size(), 1'000'000));
    player.blind_trials = trials;
    html.player(player);
  }
  html.heading("Your answers");
  html.paragraph(
      "Save them, and send the file back. You may save at any time. This page sends nothing "
      "itself.");
  html.markup(fmt::format(
      R"(<div class="card"><label>What did you hear, and on what did you listen?<textarea class="comment" rows="4" maxlength="10000"></textarea></label>
<div class="row"><button class="save" data-test="{}">Save the answers</button></div></div>)",
      test));
  page = html.html();
  key = dump({{"tapegraph_key", blind_version}, {"test", test}, {"pairs", pairs}}) + "\n";
}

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
