// The data plane's part of AFD and AF-QCN: finds a packet's tenant class, counts its bytes, and
// looks up its excess D = (1 - Mfair / M)+. The controller reads the counter, which is summed over
// all pipes, and writes the excess.
#ifndef WEIR_TENANTS_P4
#define WEIR_TENANTS_P4

#include "../router/parser.p4"

typedef bit<32> tenant_t;

// Room for 1,024 tenants, and for the class of all other traffic, on each of 64 ports.
const bit<32> TENANT_CELLS = MANAGED_PORTS * 1025;
const bit<32> TENANT_RULES = 1024;

control Tenants(in frame_t frame, in dscp_t dscp, in port_settings_t port,
                inout excess_t excess, inout bit<1> refused) {
    @name(".weir_arrived")
    Counter<bit<64>, tenant_t>(TENANT_CELLS, CounterType_t.BYTES) arrived;
    @name(".weir_excess")
    Register<excess_t, tenant_t>(TENANT_CELLS) excesses;
    Random<excess_t>() rng;

    tenant_t cell;
    excess_t draw;
    bool metered;
    bool drops;

    RegisterAction<excess_t, tenant_t, excess_t>(excesses) read = {
        void apply(inout excess_t stored, out excess_t result) {
            result = stored;
        }
    };

    @name(".weir_tenant")
    action tenant(tenant_t number) {
        cell = number;
    }

#define TENANT_TABLE(table_name, full_name, present, field, kind) \
    @name(full_name) \
    table table_name { \
        key = { \
            present : exact @name("present"); \
            field : kind @name("match"); \
        } \
        actions = { tenant; @defaultonly NoAction; } \
        const default_action = NoAction; \
        size = TENANT_RULES; \
    }

    TENANT_TABLE(by_ipv4, ".weir_tenant_ipv4", frame.ipv4.isValid(), frame.ipv4.source, lpm)
    TENANT_TABLE(by_ipv6, ".weir_tenant_ipv6", frame.ipv6.isValid(), frame.ipv6.source, lpm)
    TENANT_TABLE(by_vlan, ".weir_tenant_vlan", frame.vlan.isValid(), frame.vlan.id, exact)

    @name(".weir_tenant_dscp")
    table by_dscp {
        key = { dscp : exact @name("match"); }
        actions = { tenant; @defaultonly NoAction; }
        const default_action = NoAction;
        size = 64;
    }

    action compare() {
        draw = excess |-| draw;
    }

    @name(".weir_meter")
    action count_tenants(tenant_t first_cell, bit<1> afd) {
        cell = cell + first_cell;
        metered = true;
        drops = (bool) afd;
    }

    @name(".weir_tenancy")
    table tenancy {
        key = { port.number : exact @name("port"); }
        actions = { count_tenants; @defaultonly NoAction; }
        const default_action = NoAction;
        size = MANAGED_PORTS;
    }

    apply {
        draw = rng.get();
        if (!by_ipv4.apply().hit) {
            if (!by_ipv6.apply().hit) {
                if (!by_vlan.apply().hit) {
                    by_dscp.apply();
                }
            }
        }
        if (port.routed) {
            tenancy.apply();
        }
        if (metered) {
            arrived.count(cell, CHECKSUM_BYTES);
        }
        if (metered) {
            excess = read.execute(cell);
        }
        compare();
        if (drops && draw != 0) {
            refused = 1;
        }
    }
}

#endif
