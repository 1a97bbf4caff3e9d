# Which traffic goes to which queue, and with what weight. The same file serves `weir run`,
# `weir sim` and `weir serve`. After an edit, `weir check policy.yaml` says what is wrong or unwise.
version: 1
profiles:
  tenants:
    buffer: 96KB                 # for each port; `weir advise` suggests a size and a threshold
    queues:                      # up to 8
      - {name: web, dscp: [AF11], weight: 2}
      - {name: batch, default: true, weight: 1}   # takes what no other queue claims
    # Who gets the buffer. Try best-effort, and see batch take web's share.
    admission: dynaq
    # When to mark the packets of senders that speak ECN, so that their queues stay short.
    marking: {scheme: mq-ecn, threshold: 32KB}
bindings:                        # the last match wins
  - {profile: tenants}           # every port; narrow it with switches: [s1] or ports: [3]
