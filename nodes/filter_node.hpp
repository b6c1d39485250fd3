// The part that all nodes share that are nothing but filter sections. Such a node only says how
// many it has, and what they are.
#pragma once

#include "nodes/dsp/cascade.hpp"
#include "tapegraph/engine/node.hpp"

namespace tapegraph::nodes {

class FilterNode : public Node {
 public:
  void reset() noexcept final { cascade_.reset(); }
  void process(const Block& block) noexcept final {
    cascade_.process(block.in[0], block.out[0], block.frames);
  }

 protected:
  dsp::Cascade& cascade() { return cascade_; }

 private:
  dsp::Cascade cascade_;
};

}  // namespace tapegraph::nodes
