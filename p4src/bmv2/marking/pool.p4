// The occupancy of a pool of ports, for per-pool marking.
//
// Each port's part of the total is set to its depth at every arrival and lowered at every dequeue,
// so errors do not build up. Each arrival also checks one other port, taking the ports in turn. If
// that port has had no arrival for a long time, its part is removed: either its last packets were
// lost, or it has left the pool.
#ifndef WEIR_POOL_P4
#define WEIR_POOL_P4

#include "../core/types.p4"

// A pool's number, below PORTS. It is as wide as an index, so using it as one needs no temporary.
typedef index_t pool_t;

register<bytes_t>(PORTS) weir_pool_total;
register<bytes_t>(PORTS) weir_pool_part;
register<pool_t>(PORTS) weir_pool_of;

// Lowers the part of the port at `index` by at most `bytes`. It must run within one action.
#define LEAVE_POOL(index, bytes) \
    pool_t old_pool; \
    bytes_t old_part; \
    bytes_t total; \
    weir_pool_of.read(old_pool, index); \
    weir_pool_part.read(old_part, index); \
    weir_pool_total.read(total, old_pool); \
    weir_pool_total.write(old_pool, total - old_part + (old_part |-| (bytes))); \
    weir_pool_part.write(index, old_part |-| (bytes));

const bytes_t ALL_BYTES = 0xffffffff;

control JoinPool(in weir_port_index_t port, in pool_t pool, in bytes_t depth, in micros_t patience,
                 in micros_t now, out bytes_t occupancy) {
    register<micros_t>(PORTS) expires_at;
    register<index_t>(1) visited;

    index_t other;

    action forget() {
        LEAVE_POOL(other, ALL_BYTES)
    }

    action join() {
        LEAVE_POOL(port.index, ALL_BYTES)
        weir_pool_total.read(occupancy, pool);
        occupancy = occupancy + depth;
        weir_pool_total.write(pool, occupancy);
        weir_pool_part.write(port.index, depth);
        weir_pool_of.write(port.index, pool);
    }

    apply {
        micros_t expiry;
        visited.read(other, 0);
        visited.write(0, (other + 1) & (PORTS - 1));
        expires_at.read(expiry, other);
        if ((int<48>) (now - expiry) > 0) {
            forget();
        }
        expires_at.write(port.index, now + patience);
        join();
    }
}

#endif
