// States and the three moves on them: split a cell, drop cells, reduce the boxes.
// The twin of reference/states.py.
#pragma once

#include <stdexcept>
#include <string>

#include "boxes.hpp"
#include "letters.hpp"
#include "storage.hpp"
#include "tops.hpp"
#include "watch.hpp"

namespace finlabel {

template <int W>
struct State {
    int cells = 0;
    Boxes<W> boxes;
};

// A key is the state written as base-128 numbers: the cells, then each box's top and bounds.
inline char* write_number(char* out, unsigned number) {
    for (; number >= 128; number >>= 7) *out++ = char(number | 128);
    *out++ = char(number);
    return out;
}

inline unsigned read_number(const char*& in) {
    for (unsigned number = 0, shift = 0;; shift += 7) {
        const unsigned char byte = *in++;
        number |= (byte & 127u) << shift;
        if (byte < 128) return number;
    }
}

inline int cells_of(Key key) {
    const char* in = key.data();
    return read_number(in);
}

// Holds the scratch space of the moves, so each thread needs its own.
template <int W>
class Moves {
public:
    explicit Moves(const Tops& tops) : tops_(tops), kept_(tops.size()) {}

    void unpack(Key key, State<W>& state) const {
        const char* in = key.data();
        state.cells = read_number(in);
        state.boxes.clear();
        while (in != key.data() + key.size()) {
            Box<W>& box = state.boxes.emplace_back();
            box.top = read_number(in);
            for (int j = 0; j < tops_[box.top].length; j++) box.lo[j] = read_number(in), box.hi[j] = read_number(in);
        }
    }

    // The key lasts until the next call.
    Key pack(const State<W>& state) {
        key_.resize(std::max(key_.size(), 3 + state.boxes.size() * (5 + 6 * W)));
        char* out = write_number(key_.data(), state.cells);
        for (const Box<W>& box : state.boxes) {
            out = write_number(out, box.top);
            for (int j = 0; j < tops_[box.top].length; j++) out = write_number(write_number(out, box.lo[j]), box.hi[j]);
        }
        return {key_.data(), std::size_t(out - key_.data())};
    }

    void split(const State<W>& state, Cell cell, State<W>& out, std::vector<char>& dead) const {
        if (state.cells >= MAX_CELLS)
            throw std::overflow_error("a node is past the limit of 16,000 active sites or slots");
        out.cells = state.cells + 1;
        out.boxes.clear();
        dead.assign(out.cells, false);
        const auto play_smallest = [&](const Top& top, auto bounds) {
            Box<W> rest;
            rest.top = top.next;
            for (int j = 0; j + 1 < top.length; j++) {
                const auto [lo, hi] = bounds(j + (j >= top.low));
                rest.lo[j] = j < top.low ? lo : std::max<int>(lo, cell) + 1;
                rest.hi[j] = j < top.low ? std::min(hi, cell + 1) : hi + 1;
            }
            if (top.next >= 0) out.boxes.push_back(rest);
            else std::fill(dead.begin() + rest.lo[0], dead.begin() + rest.hi[0], true);
        };
        for (const Top& seed : tops_.seeds) play_smallest(seed, [&](int) { return std::pair(0, state.cells); });
        for (const Box<W>& box : state.boxes) {
            Box<W>& wide = out.boxes.emplace_back(box);
            wide.lo -= box.lo > cell, wide.hi -= box.hi > cell;  // true is -1
            const Top& top = tops_[box.top];
            if (box.lo[top.low] <= cell && cell < box.hi[top.low])
                play_smallest(top, [&](int j) { return std::pair(int(box.lo[j]), int(box.hi[j])); });
        }
    }

    void drop(const State<W>& state, const std::vector<char>& dropped, State<W>& out) {
        renumber_.resize(state.cells + 1);
        for (int cell = 0; cell < state.cells; cell++) renumber_[cell + 1] = renumber_[cell] + !dropped[cell];
        out.cells = renumber_[state.cells];
        if (out.cells == state.cells) {
            out.boxes = state.boxes;
            return;
        }
        out.boxes.clear();
        for (const Box<W>& box : state.boxes) {
            Box<W>& moved = out.boxes.emplace_back(box);
            for (int j = 0; j < tops_[box.top].length; j++) {
                moved.lo[j] = renumber_[box.lo[j]], moved.hi[j] = renumber_[box.hi[j]];
                if (moved.lo[j] < moved.hi[j]) continue;
                out.boxes.pop_back();
                break;
            }
        }
    }

    template <class InReach>
    void reduce(State<W>& state, InReach in_reach, Watch& watch) {
        pending_.clear();
        for (const Box<W>& box : state.boxes)
            if (in_reach(box)) pending_.push_back(box);
        std::sort(pending_.begin(), pending_.end(), [](const auto& a, const auto& b) { return a.top < b.top; });
        for (const Box<W>& cover : loose_) kept_[cover.top] = {};
        loose_.clear();
        state.boxes.clear();
        for (auto next = pending_.begin(); next != pending_.end();) {
            if (pending_.size() > 256) watch.tick();
            const int top = next->top, length = tops_[top].length;
            for (group_.clear(); next != pending_.end() && next->top == top; ++next) group_.push_back(*next);
            reduce_group(top, state.cells);
            const std::uint32_t first = loose_.size();
            for (const Box<W>& box : group_)
                if (in_reach(box)) state.boxes.push_back(box), loose_.push_back(loosen(box, length));
            kept_[top] = {first, loose_.size()};
        }
    }

private:
    const Tops& tops_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> kept_;  // for each top, its range in loose_
    Boxes<W> pending_, group_, loose_, covers_;
    std::vector<Cell> renumber_;
    std::string key_;

    void reduce_group(int top, int cells) {
        const int length = tops_[top].length;
        covers_.clear();
        for (const Embeddings& shorter : tops_.embeddings(top)) {
            const auto [first, last] = kept_[shorter.top];
            const int size = tops_[shorter.top].length;
            for (std::uint32_t i = first; i < last; i++)
                for (std::size_t at = 0; at < shorter.positions.size(); at += size)
                    lift(loose_[i], &shorter.positions[at], size, covers_.emplace_back());
        }
        trim_group(length);
        const std::size_t shorter_covers = covers_.size();
        for (const Box<W>& box : group_) covers_.push_back(loosen(box, length));
        bool grown = false;
        for (Box<W>& box : group_) grown |= grow(box, length, cells, covers_);
        covers_.resize(shorter_covers);
        if (grown) keep_maximal(group_), trim_group(length);
        std::sort(group_.begin(), group_.end());
    }

    void trim_group(int length) {
        std::size_t count = 0;
        for (Box<W>& box : group_)
            if (trim(box, length, covers_)) group_[count++] = box;
        group_.resize(count);
        keep_maximal(group_);
    }
};

}  // namespace finlabel
