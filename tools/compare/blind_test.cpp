#include "tools/compare/blind_test.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <random>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

std::vector<std::size_t> tested_variants(const Comparison& comparison) {
  std::vector<std::size_t> tested;
  for (std::size_t v = 0; v < comparison.variants.size(); ++v) {
    if (!comparison.is_baseline(v)) tested.push_back(v);
  }
  return tested;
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
  key = dump({{"tapegraph_key", version}, {"test", test}, {"pairs", pairs}}) + "\n";
}

}  // namespace tapegraph::tools
