// Boxes: sets of obstructions with one pattern and an interval of cells for each entry.
// The twin of reference/boxes.py, which states the invariants.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

namespace finlabel {

using Cell = std::int16_t;
constexpr Cell NO_BOUND = INT16_MAX;

// A box of at most W entries. The lanes past its length hold the cell -1, which no move touches.
template <int W>
struct Box {
    typedef Cell Cells __attribute__((vector_size(2 * W)));
    Cells lo = Cells{} - 1, hi = {};
    int top = 0;

    bool operator<(const Box& other) const {
        if (top != other.top) return top < other.top;
        return words() < other.words();
    }

    std::array<std::uint64_t, W / 2> words() const {
        std::array<std::uint64_t, W / 2> all;
        std::memcpy(&all[0], &lo, sizeof lo), std::memcpy(&all[W / 4], &hi, sizeof hi);
        return all;
    }
};

template <int W>
using Boxes = std::vector<Box<W>>;

// How many of the lanes' comparisons held: each adds -1 to its lane.
template <int W>
inline int tally(const typename Box<W>::Cells& comparisons) {
    const auto lanes = -comparisons;
    std::uint64_t words[W / 4], sum = 0;
    std::memcpy(words, &lanes, sizeof lanes);
    for (std::uint64_t word : words) sum += word;
    return sum * 0x0001000100010001u >> 48;  // adds up four 16-bit lanes
}

template <int W>
inline bool is_inside(const Box<W>& box, const Box<W>& cover) {
    return !tally<W>((box.lo < cover.lo) | (box.hi > cover.hi));
}

// How many bounds of `cover` the box oversteps; more than 1 if the two do not meet.
template <int W>
inline int oversteps(const Box<W>& box, const Box<W>& cover) {
    return tally<W>((box.lo < cover.lo) + (box.hi > cover.hi) + ((box.hi <= cover.lo) | (box.lo >= cover.hi)) * 2);
}

// The lanes 0, 1, 2, ...: masks made from them change several entries at once, with no branch.
template <int W>
inline auto entries() {
    typename Box<W>::Cells lanes = {};
    for (int j = 0; j < W; j++) lanes[j] = j;
    return lanes;
}

template <int W>
inline void cap(Box<W>& box, Cell entry, Cell hi) {
    box.hi += (hi - box.hi) & (box.hi > hi) & (entries<W>() <= entry);
}

template <int W>
inline void prop(Box<W>& box, Cell length, Cell entry, Cell lo) {
    box.lo += (lo - box.lo) & (box.lo < lo) & (entries<W>() >= entry) & (entries<W>() < length);
}

template <int W>
inline Box<W> loosen(const Box<W>& box, int length) {
    Box<W> cover = box;
    for (int j = 1; j < length; j++) {
        if (box.lo[j] == box.lo[j - 1]) cover.lo[j] = 0;
        if (box.hi[j] == box.hi[j - 1]) cover.hi[j - 1] = NO_BOUND;
    }
    return cover;
}

template <int W>
inline void lift(const Box<W>& cover, const std::uint8_t* positions, int length, Box<W>& lifted) {
    lifted.lo = typename Box<W>::Cells{} - 1;
    lifted.hi = typename Box<W>::Cells{} + NO_BOUND;
    for (int j = 0; j < length; j++) {
        lifted.lo[positions[j]] = cover.lo[j];
        lifted.hi[positions[j]] = cover.hi[j];
    }
}

// Takes off the box its part in a cover of which it oversteps just one bound.
template <int W>
inline void cut(Box<W>& box, int length, const Box<W>& cover) {
    for (int j = 0; j < length; j++) {
        if (box.lo[j] < cover.lo[j]) return cap(box, j, cover.lo[j]);
        if (box.hi[j] > cover.hi[j]) return prop(box, length, j, cover.hi[j]);
    }
}

// False if nothing is left of the box.
template <int W>
bool trim(Box<W>& box, int length, const Boxes<W>& covers) {
    const Box<W>*first = covers.data(), *last = first + covers.size();
    const Box<W>* cutter = first;  // a full round of the covers after the latest cut settles the box
    if (first == last) return true;
    for (const Box<W>* cover = first;;) {
        if (const int count = oversteps(box, *cover); count < 2) {
            if (count == 0) return false;
            cut(box, length, *cover);
            cutter = cover;
        }
        if (++cover == last) cover = first;
        if (cover == cutter) return true;
    }
}

// False if the box could not grow.
template <int W>
bool grow(Box<W>& box, int length, int cells, const Boxes<W>& covers) {
    bool grown = false;
    for (int j = 0; j < length; j++) {
        for (const Cell floor = j ? box.lo[j - 1] : 0; box.lo[j] > floor; grown = true) {
            Box<W> slab = box;
            slab.lo += entries<W>() == Cell(j);  // true is -1
            cap(slab, j, box.lo[j]);
            if (trim(slab, length, covers)) break;
            box.lo[j]--;
        }
    }
    for (int j = length - 1; j >= 0; j--) {
        for (const Cell ceiling = j + 1 < length ? box.hi[j + 1] : cells; box.hi[j] < ceiling; grown = true) {
            Box<W> slab = box;
            slab.hi -= entries<W>() == Cell(j);
            prop(slab, length, j, box.hi[j]);
            if (trim(slab, length, covers)) break;
            box.hi[j]++;
        }
    }
    return grown;
}

template <int W>
void keep_maximal(Boxes<W>& boxes) {
    for (std::size_t i = 0; i < boxes.size();) {
        bool inside = false;
        for (std::size_t j = 0; j < boxes.size() && !inside; j++) inside = j != i && is_inside(boxes[i], boxes[j]);
        if (inside) {
            boxes[i] = boxes.back();
            boxes.pop_back();
        } else {
            i++;
        }
    }
}

template <int W>
inline int most_cells(const Box<W>& box, int length) {
    int count = 0, free = 0;
    for (int j = 0; j < length; j++) {
        const int cell = std::max<int>(box.lo[j], free);
        if (cell < box.hi[j]) count++, free = cell + 1;
    }
    return count;
}

}  // namespace finlabel
