// Counts level by level and keeps no graph: each state of one level, with the number of words that lead to it.
#pragma once

#include <mutex>

#include "engine.hpp"

namespace finlabel {

class Census {
public:
    using Count = unsigned __int128;
    static constexpr int SHARDS = 256;
    int depth = 0, width = 1;  // of the level that is held, and of its counts in bytes

    Census(const Engine& engine, int horizon) : engine_(engine), horizon_(horizon), level_(SHARDS) {
        std::string packed;
        level_[0].add(pack(engine.root(), packed), 0, 1, width);
    }

    std::size_t found() const { return found_; }
    Key shard(std::size_t number) const { return level_.at(number).bytes(); }

    void restore(std::size_t number, Key bytes) {
        Shard& shard = level_.at(number) = Shard();
        std::copy(bytes.begin(), bytes.end(), shard.records.extend(bytes.size()));
    }

    // Goes down a level, and returns the number of accepted words there. It returns nothing if a count might not fit,
    // or the level has more than `max_states`. After that, or an interruption, the census is spent.
    std::optional<Count> advance(std::size_t max_states, Watch& watch) {
        // No count can pass the number of all the words of the level, and a word has at most four children a slot.
        Count words = 0;
        for (const Shard& shard : level_) shard.each(width, [&](Key, Count count) { words += count; }), watch.tick();
        if (__builtin_mul_overflow(words, Count(4 * (depth + 1)), &words)) return {};
        int wider = 1;
        while (words >>= 8) wider++;

        std::vector<Shard> next(SHARDS);
        std::vector<std::mutex> locks(SHARDS);
        std::vector<Worker> workers(watch.threads);
        const std::size_t threads = found_ / 64;
        found_ = 0;
        watch.for_each(SHARDS, threads, [&](int thread, std::size_t number) {
            Worker& worker = workers[thread];
            if (!worker.stepper) worker.stepper = engine_.stepper();
            std::size_t done = 0;
            level_[number].each(width, [&](Key packed, Count count) {
                if (found_ > max_states) return;
                if (++done % 64 == 0) watch.tick();
                std::size_t fresh = 0;
                worker.stepper->children(unpack(packed, worker.parent), horizon_ - depth - 1, watch,
                                         [&](int, Key child) {
                                             if (engine_.accepts(child)) return void(worker.accepted += count);
                                             const Key key = pack(child, worker.child);
                                             const std::size_t hash = std::hash<Key>()(key);
                                             const std::lock_guard<std::mutex> lock(locks[hash % SHARDS]);
                                             fresh += next[hash % SHARDS].add(key, hash >> 32, count, wider);
                                         });
                if (fresh) found_ += fresh;
            });
            level_[number] = Shard();
        });
        for (Shard& shard : next) shard.slots = {};
        level_.swap(next), depth++, width = wider;
        Count accepted = 0;
        for (const Worker& worker : workers) accepted += worker.accepted;
        return found_ <= max_states ? std::optional(accepted) : std::nullopt;
    }

private:
    // A record is the size of a key, the key, and a count.
    struct Shard {
        struct Slot {
            std::uint32_t end = 0, hash;  // one past the start of a record
        };
        Buffer<char> records;
        std::vector<Slot> slots;
        std::size_t size = 0;

        Key bytes() const { return records.size() ? Key(&records[0], records.size()) : Key(""); }

        template <class Visit>
        void each(int width, Visit visit) const {
            const Key all = bytes();
            for (const char* in = all.data(); in < all.data() + all.size();) {
                const unsigned length = read_number(in);
                Count count = 0;
                std::memcpy(&count, in + length, width);
                visit(Key(in, length), count);
                in += length + width;
            }
        }

        // Returns whether the key is new.
        bool add(Key key, std::uint32_t hash, Count count, int width) {
            if (4 * size >= 3 * slots.size()) rehash();
            for (std::size_t i = hash;; i++) {
                Slot& slot = slots[i &= slots.size() - 1];
                if (!slot.end) {
                    if (records.size() >= UINT32_MAX) throw std::bad_alloc();
                    slot = {std::uint32_t(records.size() + 1), hash};
                    char head[5];
                    const std::size_t used = write_number(head, key.size()) - head;
                    char* out = std::copy_n(head, used, records.extend(used + key.size() + width));
                    std::memcpy(std::copy(key.begin(), key.end(), out), &count, width);
                    return ++size;
                }
                if (slot.hash != hash) continue;
                const char* in = &records[slot.end - 1];
                if (read_number(in) != key.size() || std::memcmp(in, key.data(), key.size())) continue;
                for (auto* digit = (unsigned char*)in + key.size(); count; count >>= 8, digit++)
                    *digit = count += *digit;
                return false;
            }
        }

        void rehash() {
            std::vector<Slot> wider(std::max<std::size_t>(16, 2 * slots.size()));
            for (const Slot& slot : slots) {
                std::size_t i = slot.hash;
                while (slot.end && wider[i &= wider.size() - 1].end) i++;
                if (slot.end) wider[i] = slot;
            }
            slots.swap(wider);
        }
    };

    struct alignas(64) Worker {
        std::unique_ptr<Stepper> stepper;
        std::string parent, child;
        Count accepted = 0;
    };

    const Engine& engine_;
    const int horizon_;
    std::vector<Shard> level_;
    std::atomic<std::size_t> found_{1};

    // Most keys have only bytes below 16, and then take half the room. The first byte says: 0 if not, else the parity.
    static Key pack(Key key, std::string& out) {
        unsigned char all = 0;
        for (char byte : key) all |= byte;
        if (all >= 16) return out.assign(1, 0).append(key);
        out.resize(1 + (key.size() + 1) / 2);
        out[0] = 1 + key.size() % 2, out.back() = key.back();
        for (std::size_t i = 0; i + 1 < key.size(); i += 2) out[1 + i / 2] = key[i] | key[i + 1] << 4;
        return out;
    }

    static Key unpack(Key packed, std::string& out) {
        if (!packed[0]) return packed.substr(1);
        out.resize(2 * packed.size() - 2);
        for (std::size_t i = 1; i < packed.size(); i++)
            out[2 * i - 2] = packed[i] & 15, out[2 * i - 1] = packed[i] >> 4 & 15;
        return Key(out).substr(0, out.size() - (packed[0] - 1));
    }
};

}  // namespace finlabel
