# Prometheus rules. They take each cluster to be one job, and WeirDown takes its name to be "weir".
groups:
  - name: weir
    rules:
      - alert: WeirDown
        expr: up{job="weir"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The controller at {{ $labels.instance }} does not answer. Its switches keep their entries."
      - alert: WeirStoreDown
        expr: weir_store_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The controller at {{ $labels.instance }} cannot use its store, and refuses changes; weir status says why."
      - alert: WeirStoreLostChanges
        expr: increase(weir_store_repairs_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "etcd had lost revisions that {{ $labels.instance }} has put back; its log says which."
      - alert: WeirSwitchNotControlled
        expr: max without (instance) (weir_switch_primary) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "Weir is not the primary of {{ $labels.switch }}; weir status says why."
      - alert: WeirSwitchNotForwarding
        expr: weir_switch_forwarding == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.switch }} is not forwarding; weir status says why."
      - alert: WeirPortsDown
        expr: weir_switch_ports_down > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.switch }} has {{ $value }} of its ports down; weir status names them."
      - alert: WeirSwitchWithoutMember
        expr: >-
          max by (job) (weir_switches)
          - (count by (job) (max by (job, switch) (weir_switch_primary)) or 0 * max by (job) (weir_switches))
          > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "No member that answers has {{ $value }} of the topology's switches."
      - alert: WeirSwitchBehind
        expr: >-
          weir_switch_applied_revision < ignoring (switch) group_left weir_revision
          and weir_switch_primary == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.switch }} is still at revision {{ $value }}; weir status says why."
      - alert: WeirSwitchUnreadable
        expr: weir_switch_readable == 0 and weir_switch_primary == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The counters of {{ $labels.switch }} cannot be read, so a starved queue would go unseen."
      - alert: WeirPipelinePushedAgain
        expr: increase(weir_switch_pipeline_pushes_total[30m]) > 2.5
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.switch }} keeps losing its pipeline. It is restarting, or another controller is replacing it."
      - alert: WeirQueueStarved
        expr: avg_over_time(weir_queue_starved[5m]) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.queue }} on {{ $labels.switch }} port {{ $labels.port }} gets much less than its due; weir top says who has it."
      - alert: WeirPortsOmitted
        expr: weir_ports_omitted > 0
        for: 15m
        labels: {severity: info}
        annotations:
          summary: "The metrics of {{ $labels.instance }} leave out {{ $value }} ports, so no alert covers those."
      - alert: WeirApiFailing
        expr: >-
          sum without (operation, status) (rate(weir_http_request_duration_seconds_count{status=~"5.."}[5m]))
          / sum without (operation, status) (rate(weir_http_request_duration_seconds_count[5m]))
          > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "More than 5% of the requests to {{ $labels.instance }} fail."
