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

// A count is a string of bytes, the least significant first. The sum must have room.
inline void add_count(char* sum, Key count) {
    unsigned carry = 0;
    for (unsigned char byte : count) *sum = carry += byte + std::uint8_t(*sum), sum++, carry >>= 8;
    for (; carry; sum++, carry >>= 8) *sum = carry += std::uint8_t(*sum);
}

// A hash table from sizes to counts of `width` bytes. Most have one or two records, so it is a single block.
class Tally {
public:
    std::uint32_t size() const { return head_ ? head_->size : 0; }

    template <class Visit>
    void each(int width, Visit visit) const {
        for (std::uint32_t i = 0; i < room(); i++)
            if (const char* at = record(i, width); sizes_at(at)) visit(sizes_at(at), Key(at + sizeof(Sizes), width));
    }

    void add(Sizes sizes, Key count, int width) {
        // Each size of table has a hash of its own, or copying one into another in order would crowd it.
        const std::uint64_t hash = (sizes ^ room() * MIXER) * MIXER >> 32;
        for (std::uint32_t i = hash * room() >> 32, tries = room(); tries--; i = i + 1 < room() ? i + 1 : 0) {
            char* at = record(i, width);
            if (!sizes_at(at)) {
                if (size() >= room() - room() / 6) break;
                std::memcpy(at, &sizes, sizeof sizes), head_->size++;
            }
            if (sizes_at(at) == sizes) return add_count(at + sizeof sizes, count);
        }
        Tally wider;
        const std::uint32_t more = room() + room() / 2 + 1;
        wider.head_.reset(static_cast<Head*>(std::calloc(1, sizeof(Head) + more * (sizeof sizes + width))));
        if (!wider.head_) throw std::bad_alloc();
        wider.head_->room = more;
        each(width, [&](Sizes old, Key its_count) { wider.add(old, its_count, width); });
        wider.add(sizes, count, width);
        *this = std::move(wider);
    }

private:
    static constexpr std::uint64_t MIXER = 0x9E3779B97F4A7C15u;
    struct Head {  // the records follow it; one whose sizes are 0 is empty
        std::uint32_t room, size;
    };
    struct Free {
        void operator()(Head* head) const { std::free(head); }
    };
    std::unique_ptr<Head, Free> head_;

    std::uint32_t room() const { return head_ ? head_->room : 0; }
    char* record(std::size_t i, int width) const { return (char*)(head_.get() + 1) + i * (sizeof(Sizes) + width); }

    static Sizes sizes_at(const char* record) {
        Sizes sizes;
        return std::memcpy(&sizes, record, sizeof sizes), sizes;
    }
};

}  // namespace finlabel
