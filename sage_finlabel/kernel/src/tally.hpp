// The states that share one outline: how their slots fall into its groups, and how many words lead to each.
#pragma once

#include <memory>

#include "letters.hpp"
#include "storage.hpp"

namespace finlabel {

// Bit i is set if a group starts at slot i, and the highest bit ends the last group.
using Sizes = std::uint32_t;
constexpr int MAX_TALLIED_SLOTS = 31;

inline int slots_of(Sizes sizes) { return MAX_TALLIED_SLOTS - __builtin_clz(sizes); }

// Calls visit(child) for each letter of the state that acts on its outline as `letter` does, and leaves at most `most`
// slots. A side of the group stays open if the new entry keeps it, or if another slot of the group lies there.
template <class Visit>
void each_move(Sizes sizes, int letter, int most, Visit visit) {
    Sizes rest = sizes;
    for (int group = cell_of(letter); group; group--) rest &= rest - 1;
    const int start = __builtin_ctz(rest), end = __builtin_ctz(rest & (rest - 1)), spare = most - slots_of(sizes);
    for (int kind = 0; kind <= MIDDLE; kind++) {
        const int left = bool(kind & KEEPS_LEFT), right = bool(kind & KEEPS_RIGHT);
        if (kind & ~letter || left + right - 1 > spare) continue;
        const int first = letter & KEEPS_RIGHT ? start : end - 1, last = letter & KEEPS_LEFT ? end - 1 : start;
        const int low = start + (letter & ~kind & KEEPS_LEFT ? 1 : 0), high = end - (letter & ~kind & KEEPS_RIGHT);
        for (int slot = std::max(first, low); slot <= last && slot < high; slot++) {
            const Sizes before = sizes & ((Sizes(2) << slot) - 1), after = sizes >> (slot + 1);
            visit(before | Sizes(1) << (slot + left) | after << (slot + left + right));
        }
    }
}

// Joins each group to the one before it, where `joined` has its bit.
inline Sizes join(Sizes sizes, std::uint32_t joined) {
    for (Sizes rest = sizes; joined; joined >>= 1, rest &= rest - 1) sizes ^= rest & -rest & -(joined & 1);
    return sizes;
}

// A hash table from sizes to counts. A count is a string of bytes, the least significant first, and the table widens
// them all when one would overflow. Most tables have one or two records, so each is a single block.
class Tally {
public:
    std::uint32_t size() const { return head().size; }

    template <class Visit>
    void each(Visit visit) const {
        for (std::uint32_t i = 0; i < head().room; i++) {
            const char* at = record(i);
            Key count(at + sizeof(Sizes), head().width);
            if (!sizes_at(at)) continue;
            while (count.size() > 1 && !count.back()) count.remove_suffix(1);
            visit(sizes_at(at), count);
        }
    }

    void add(Sizes sizes, Key count) {
        char* sum = count.size() <= head().width ? place(sizes) : nullptr;
        if (!sum) {
            const std::uint32_t room = head().room, width = std::max<std::uint32_t>(head().width, count.size());
            rebuild(is_full() ? room + room / 2 + 1 : room, width);
            sum = place(sizes);
        }
        std::uint32_t done = 0, carry = 0;
        for (std::uint8_t byte : count) sum[done] = carry += byte + std::uint8_t(sum[done]), carry >>= 8, done++;
        for (; carry && done < head().width; carry >>= 8, done++) sum[done] = carry += std::uint8_t(sum[done]);
        if (carry) rebuild(head().room, done + 1), place(sizes)[done] = 1;
    }

private:
    static constexpr std::uint64_t MIXER = 0x9E3779B97F4A7C15u;
    struct Head {  // the records follow it; one whose sizes are 0 is empty
        std::uint32_t room, size, width;
    };
    struct Free {
        void operator()(Head* head) const { std::free(head); }
    };
    std::unique_ptr<Head, Free> block_;

    Head head() const { return block_ ? *block_ : Head{}; }
    bool is_full() const { return size() >= head().room - head().room / 6; }
    char* record(std::size_t i) const { return (char*)(block_.get() + 1) + i * (sizeof(Sizes) + block_->width); }

    static Sizes sizes_at(const char* record) {
        Sizes sizes;
        return std::memcpy(&sizes, record, sizeof sizes), sizes;
    }

    // Where the count of these sizes is, or null if they are new and there is no room.
    char* place(Sizes sizes) {
        const std::uint32_t room = head().room;
        // Each size of table has a hash of its own, or copying one into another in order would crowd it.
        const std::uint64_t hash = (sizes ^ room * MIXER) * MIXER >> 32;
        for (std::uint32_t i = hash * room >> 32, tries = room; tries--; i = i + 1 < room ? i + 1 : 0) {
            char* at = record(i);
            if (!sizes_at(at)) {
                if (is_full()) break;
                std::memcpy(at, &sizes, sizeof sizes), block_->size++;
            }
            if (sizes_at(at) == sizes) return at + sizeof sizes;
        }
        return nullptr;
    }

    void rebuild(std::uint32_t room, std::uint32_t width) {
        Tally built;
        built.block_.reset(static_cast<Head*>(std::calloc(1, sizeof(Head) + room * (sizeof(Sizes) + width))));
        if (!built.block_) throw std::bad_alloc();
        *built.block_ = {room, 0, width};
        each([&](Sizes sizes, Key count) { count.copy(built.place(sizes), width); });
        *this = std::move(built);
    }
};

}  // namespace finlabel
