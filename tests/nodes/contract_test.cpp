#include "tools/contract/contract.hpp"

#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

enum class Fault : std::uint8_t {
  none,
  counts_blocks,
  keeps_state,
  keeps_rare_state,
  divides,
  hides_latency,
  allocates,
  jumps,
  copies_settings
};

template <Fault fault>
class Faulty final : public Node {
 public:
  void prepare(Setup& setup) override {
    if (fault == Fault::copies_settings) first_gain_ = static_cast<float>(setup.params["gain"]);
  }
  void update(const Params& params) noexcept override {
    gain_ = static_cast<float>(params["gain"]);
    if (params.glide() == 0 || fault == Fault::jumps) heard_ = gain_;
  }
  void reset() noexcept override {
    last_ = 0;
    if (fault != Fault::keeps_state) age_ = 0;
    if (fault != Fault::keeps_rare_state) frames_ = 0;
  }
  void process(const Block& block) noexcept override {
    if (fault == Fault::allocates) scratch_ = std::vector<float>(block.frames);
    if (fault == Fault::counts_blocks) ++age_;
    clear(block.out[0], block.frames);
    for (std::size_t i = 0; i < block.frames; ++i) {
      heard_ += 0.001F * (gain_ - heard_);
      if (fault == Fault::keeps_state) ++age_;
      if (fault == Fault::keeps_rare_state && ++frames_ % 100'000 == 0) continue;
      const float x = fault == Fault::hides_latency ? std::exchange(last_, block.in[0][0][i])
                                                    : block.in[0][0][i];
      block.out[0][0][i] =
          first_gain_ * x * (fault == Fault::divides ? 1 / heard_ : heard_) * (1 + 1e-6F * age_);
    }
  }

 private:
  float first_gain_ = 1;
  float gain_ = 1;
  float heard_ = 1;
  float last_ = 0;
  float age_ = 0;
  int frames_ = 0;
  std::vector<float> scratch_;
};

template <Fault fault>
Settings failures_of() {
  static constexpr std::array params{number("gain", {unit::none, 0, 4}, 1, "")};
  static constexpr NodeType type{
      "faulty", "", "", any_input, any_output, params, factory_of<Faulty<fault>>};
  Settings names;
  for (const contract::Rule& rule : contract::check_contract(type, registry())) {
    if (!rule.failures.empty()) names.push_back(rule.name);
  }
  return names;
}

}  // namespace

TEST_CASE("every registered node keeps the contract") {
  for (const NodeType* type : registry().types()) {
    std::size_t checks = 0;
    for (const contract::Rule& rule : contract::check_contract(*type, registry())) {
      CAPTURE(type->name, rule.name);
      CAPTURE(rule.failures);
      CHECK(rule.failures.empty());
      checks += rule.checks;
    }
    CHECK(checks > 10);
  }
}

TEST_CASE("the contract catches each kind of fault") {
  CHECK(failures_of<Fault::none>().empty());
  CHECK(failures_of<Fault::counts_blocks>() ==
        Settings{"gives the same output at any block size",
                 "carries on unchanged when its graph is reloaded"});
  CHECK(failures_of<Fault::keeps_state>() == Settings{"is as new after reset"});
  CHECK(failures_of<Fault::keeps_rare_state>() == Settings{"is as new after reset"});
  CHECK_THAT(failures_of<Fault::divides>().at(0), Contains("finite"));
  CHECK(failures_of<Fault::hides_latency>() == Settings{"has the latency that it declares"});
  CHECK(failures_of<Fault::allocates>() == Settings{"does not allocate while audio runs"});
  CHECK(failures_of<Fault::copies_settings>() ==
        Settings{"has the new settings after its graph is edited"});
  CHECK(failures_of<Fault::jumps>() == Settings{"does not click when a parameter moves"});
}

TEST_CASE("every parameter is described, and its default is in its range") {
  for (const NodeType* type : registry().types()) {
    CAPTURE(type->name);
    CHECK_FALSE(type->help.empty());
    for (const Param& param : type->params) {
      CAPTURE(param.name);
      CHECK_FALSE(param.help.empty());
      CHECK(&type->params[index_of(type->params, param.name)] == &param);
      CHECK((param.is_optional ||
             (param.initial >= param.range.min && param.initial <= param.range.max)));
    }
  }
}

}  // namespace tapegraph::test
