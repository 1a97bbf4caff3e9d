// The data plane's part of AFD and AF-QCN: finds a packet's tenant class, counts its bytes, and
// looks up its cap and its excess D = (1 - Mfair / M)+. The controller computes the excess.
//
// Each class reports its byte total once in each interval, in a clone of one of its packets, so
// idle classes cost nothing. An excess expires if the controller stops renewing it.
#ifndef WEIR_TENANTS_P4
#define WEIR_TENANTS_P4

#include "../core/messages.p4"

// Room for 1,024 tenants, and for the class of all other traffic, on each of 64 ports.
const bit<32> TENANT_CELLS = 64 * 1025;
const bit<32> TENANT_RULES = 16384;
// An excess expires after 2^6 intervals.
const bit<8> LAPSE_INTERVALS_BITS = 6;

// From the high bits down: the relief, the excess, and the time of the message that set them.
register<bit<56>>(TENANT_CELLS) weir_excess;

control SetExcess(in excess_h message, in weir_relief_t relief, in micros_t now) {
    apply {
        if (message.cell < TENANT_CELLS) {
            weir_excess.write(message.cell, relief ++ message.excess ++ (short_micros_t) now);
        }
    }
}

control Tenants(in weir_port_index_t port, in traffic_t traffic,
                in weir_bridged_metadata_t bridged_md, in bytes_t depth, in micros_t now,
                inout excess_t excess, inout weir_relief_t relief, inout weir_cap_t cap,
                inout clone_t cloned) {
    register<bytes_t>(TENANT_CELLS) arrived;
    register<short_micros_t>(TENANT_CELLS) reported_at;

    index_t cell = 0;
    short_micros_t period = 0;

    @name(".weir_meter")
    action count_tenants(index_t first_cell, short_micros_t interval) {
        cell = first_cell;
        period = interval;
    }

    @name(".weir_tenancy")
    table tenancy {
        key = { port.number : exact @name("port"); }
        actions = { count_tenants; @defaultonly NoAction; }
        const default_action = NoAction;
        size = PORTS;
    }

    @name(".weir_tenant")
    action tenant(bit<16> number, rate_t rate, bytes_t burst) {
        cell = cell + (index_t) number;
        cap.rate = rate;
        cap.burst = burst;
    }

#define TENANT_TABLE(table_name, full_name, field, kind) \
    @name(full_name) \
    table table_name { \
        key = { field : kind @name("match"); } \
        actions = { tenant; @defaultonly NoAction; } \
        const default_action = NoAction; \
        size = TENANT_RULES; \
    }

    TENANT_TABLE(by_ipv4, ".weir_tenant_ipv4", traffic.source_ipv4, lpm)
    TENANT_TABLE(by_ipv6, ".weir_tenant_ipv6", traffic.source_ipv6, lpm)
    TENANT_TABLE(by_vlan, ".weir_tenant_vlan", traffic.vlan, exact)
    TENANT_TABLE(by_dscp, ".weir_tenant_dscp", traffic.dscp, exact)

    apply {
        if (tenancy.apply().hit) {
            bool found = false;
            if (traffic.is_ipv6) {
                found = by_ipv6.apply().hit;
            } else if (traffic.is_ip) {
                found = by_ipv4.apply().hit;
            }
            if (!found && traffic.is_tagged) {
                found = by_vlan.apply().hit;
            }
            if (!found && traffic.is_ip) {
                by_dscp.apply();
            }
            // In the middle of a policy change, a tenant's number may lie past the last cell.
            cell = LOWER(cell, TENANT_CELLS - 1);
            cap.cell = cell;

            bytes_t total;
            arrived.read(total, cell);
            total = total + bridged_md.length;
            arrived.write(cell, total);

            bit<56> stored;
            weir_excess.read(stored, cell);
            if (((short_micros_t) now - stored[31:0]) >> LAPSE_INTERVALS_BITS <= period) {
                excess = stored[47:32];
                relief = stored[55:48];
            }

            short_micros_t then;
            reported_at.read(then, cell);
            if ((short_micros_t) now - then >= period) {
                reported_at.write(cell, (short_micros_t) now);
                cloned = {MESSAGE_USAGE, port.number, bridged_md.queue, cell, total, depth, 0};
                clone_preserving_field_list(CloneType.I2E, CONTROLLER_SESSION, WEIR_FIELD_LIST);
            }
        }
    }
}

control WriteUsage(in clone_t cloned, in micros_t now, inout weir_headers_t hdr) {
    apply {
        hdr.message = {MESSAGE_USAGE, 0, (bit<16>) cloned.port, (bit<64>) now, ETHERTYPE_WEIR};
        hdr.usage = {cloned.cell, cloned.amount, cloned.depth, (bit<8>) cloned.queue};
        truncate(hdr.message.minSizeInBytes() + hdr.usage.minSizeInBytes());
    }
}

#endif
