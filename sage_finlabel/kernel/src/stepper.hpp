// The interface between an engine and a search.
#pragma once

#include <memory>
#include <optional>

#include "states.hpp"

namespace finlabel {

using Emit = std::function<void(int letter, Key child)>;

// One thread's way into an engine. A key that it hands out lasts until its next step.
class Stepper {
public:
    std::vector<char> dropped;  // the cells that the last step dropped

    virtual ~Stepper() = default;
    virtual std::optional<Key> step(Key state, int letter, int remaining, Watch& watch) = 0;
    virtual void children(Key state, int remaining, Watch& watch, const Emit& emit) = 0;
};

}  // namespace finlabel
