# promtool test rules deploy/alerts-test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: WeirDown
    interval: 1m
    input_series:
      - series: up{job="weir", instance="a"}
        values: 1x9 0x20
    alert_rule_test:
      - {alertname: WeirDown, eval_time: 11m, exp_alerts: []}
      - alertname: WeirDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, job: weir, instance: a}
            exp_annotations:
              summary: "The controller at a does not answer. Its switches keep their entries."
  - name: WeirStoreDown
    interval: 1m
    input_series:
      - series: weir_store_up{instance="a"}
        values: 1x9 0x20
    alert_rule_test:
      - {alertname: WeirStoreDown, eval_time: 11m, exp_alerts: []}
      - alertname: WeirStoreDown
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: "The controller at a cannot use its store, and refuses changes; weir status says why."
  - name: WeirStoreLostChanges
    interval: 1m
    input_series:
      - series: weir_store_repairs_total{instance="a"}
        values: 0x9 1x20
    alert_rule_test:
      - {alertname: WeirStoreLostChanges, eval_time: 9m, exp_alerts: []}
      - alertname: WeirStoreLostChanges
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: "etcd had lost revisions that a has put back; its log says which."
  - name: WeirSwitchNotControlled
    interval: 1m
    input_series:
      - series: weir_switch_primary{instance="a", switch="s1"}
        values: 1x9 0x20
      - series: weir_switch_primary{instance="a", switch="s2"}
        values: 0x30
      - series: weir_switch_primary{instance="b", switch="s2"}
        values: 1x30
    alert_rule_test:
      - {alertname: WeirSwitchNotControlled, eval_time: 11m, exp_alerts: []}
      - alertname: WeirSwitchNotControlled
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, switch: s1}
            exp_annotations:
              summary: "Weir is not the primary of s1; weir status says why."
  - name: WeirSwitchNotForwarding
    interval: 1m
    input_series:
      - series: weir_switch_forwarding{switch="s1"}
        values: 1x9 0x20
      - series: weir_switch_forwarding{switch="s2"}
        values: 1x9 0 1x20
    alert_rule_test:
      - {alertname: WeirSwitchNotForwarding, eval_time: 10m, exp_alerts: []}
      - alertname: WeirSwitchNotForwarding
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical, switch: s1}
            exp_annotations:
              summary: "s1 is not forwarding; weir status says why."
  - name: WeirPortsDown
    interval: 1m
    input_series:
      - series: weir_switch_ports_down{switch="s1"}
        values: 0x9 2x20
      - series: weir_switch_ports_down{switch="s2"}
        values: 0x30
    alert_rule_test:
      - {alertname: WeirPortsDown, eval_time: 10m, exp_alerts: []}
      - alertname: WeirPortsDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: warning, switch: s1}
            exp_annotations:
              summary: "s1 has 2 of its ports down; weir status names them."
  - name: WeirSwitchWithoutMember
    interval: 1m
    input_series:
      - series: weir_switches{job="weir", instance="a"}
        values: 1x30
      - series: weir_switch_primary{job="weir", instance="b", switch="s1"}
        values: 1x9 stale
    alert_rule_test:
      - {alertname: WeirSwitchWithoutMember, eval_time: 14m, exp_alerts: []}
      - alertname: WeirSwitchWithoutMember
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: critical, job: weir}
            exp_annotations:
              summary: "No member that answers has 1 of the topology's switches."
  - name: WeirSwitchBehind
    interval: 1m
    input_series:
      - series: weir_revision{instance="a"}
        values: 1x9 2x20
      - series: weir_switch_applied_revision{instance="a", switch="s1"}
        values: 1x30
      - series: weir_switch_primary{instance="a", switch="s1"}
        values: 1x30
      - series: weir_switch_applied_revision{instance="a", switch="s2"}
        values: 1x30
      - series: weir_switch_primary{instance="a", switch="s2"}
        values: 0x30
    alert_rule_test:
      - {alertname: WeirSwitchBehind, eval_time: 14m, exp_alerts: []}
      - alertname: WeirSwitchBehind
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, switch: s1}
            exp_annotations:
              summary: "s1 is still at revision 1; weir status says why."
  - name: WeirSwitchUnreadable
    interval: 1m
    input_series:
      - series: weir_switch_readable{switch="s1"}
        values: 1x9 0x20
      - series: weir_switch_primary{switch="s1"}
        values: 1x30
    alert_rule_test:
      - {alertname: WeirSwitchUnreadable, eval_time: 14m, exp_alerts: []}
      - alertname: WeirSwitchUnreadable
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: warning, switch: s1}
            exp_annotations:
              summary: "The counters of s1 cannot be read, so a starved queue would go unseen."
  - name: WeirPipelinePushedAgain
    interval: 1m
    input_series:
      - series: weir_switch_pipeline_pushes_total{switch="s1"}
        values: 1x30 2x5 3x5 4x10
    alert_rule_test:
      - {alertname: WeirPipelinePushedAgain, eval_time: 40m, exp_alerts: []}
      - alertname: WeirPipelinePushedAgain
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning, switch: s1}
            exp_annotations:
              summary: "s1 keeps losing its pipeline. It is restarting, or another controller is replacing it."
  - name: WeirQueueStarved
    interval: 1m
    input_series:
      - series: weir_queue_starved{switch="s1", port="5", queue="search"}
        values: 0x9 1x20
      - series: weir_queue_starved{switch="s1", port="5", queue="storage"}
        values: 0x9 1 1 0x20
    alert_rule_test:
      - {alertname: WeirQueueStarved, eval_time: 15m, exp_alerts: []}
      - alertname: WeirQueueStarved
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, switch: s1, port: "5", queue: search}
            exp_annotations:
              summary: "search on s1 port 5 gets much less than its due; weir top says who has it."
  - name: WeirPortsOmitted
    interval: 1m
    input_series:
      - series: weir_ports_omitted{instance="a"}
        values: 0x9 1x20
    alert_rule_test:
      - {alertname: WeirPortsOmitted, eval_time: 24m, exp_alerts: []}
      - alertname: WeirPortsOmitted
        eval_time: 26m
        exp_alerts:
          - exp_labels: {severity: info, instance: a}
            exp_annotations:
              summary: "The metrics of a leave out 1 ports, so no alert covers those."
  - name: WeirApiFailing
    interval: 1m
    input_series:
      - series: weir_http_request_duration_seconds_count{instance="a", operation="getPolicy", status="200"}
        values: 0+60x30
      - series: weir_http_request_duration_seconds_count{instance="a", operation="putPolicy", status="503"}
        values: 0x9 30+30x20
    alert_rule_test:
      - {alertname: WeirApiFailing, eval_time: 18m, exp_alerts: []}
      - alertname: WeirApiFailing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: "More than 5% of the requests to a fail."
