// Stands in for the chips' architecture files: the types and fields that Weir uses, with their widths.
typedef bit<9> PortId_t;
#if __TARGET_TOFINO__ == 2
typedef bit<7> QueueId_t;
typedef bit<4> MirrorType_t;
typedef bit<8> MirrorId_t;
#else
typedef bit<5> QueueId_t;
typedef bit<3> MirrorType_t;
typedef bit<10> MirrorId_t;
#endif

#define max(a, b) ((a) > (b) ? (a) : (b))

struct ingress_intrinsic_metadata_t {
    PortId_t ingress_port;
}

struct ingress_intrinsic_metadata_from_parser_t {
    bit<48> global_tstamp;
}

struct ingress_intrinsic_metadata_for_deparser_t {
    bit<3> drop_ctl;
    MirrorType_t mirror_type;
}

struct ingress_intrinsic_metadata_for_tm_t {
    PortId_t ucast_egress_port;
    QueueId_t qid;
    bit<1> bypass_egress;
}

header ghost_intrinsic_metadata_t {
    bit<1> ping_pong;
    bit<18> qlength;
    bit<11> qid;
    bit<2> pipe_id;
}

struct egress_intrinsic_metadata_t {
    PortId_t egress_port;
    bit<19> enq_qdepth;
    bit<19> deq_qdepth;
    bit<16> pkt_length;
}

struct egress_intrinsic_metadata_from_parser_t {
    bit<48> global_tstamp;
}

struct egress_intrinsic_metadata_for_deparser_t {
    MirrorType_t mirror_type;
}

struct egress_intrinsic_metadata_for_output_port_t {
    bit<1> unused;
}
