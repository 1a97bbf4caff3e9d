# The server takes its routes and their query parameters from this document, and the tests hold
# every answer to it.
openapi: 3.1.0
info:
  title: Weir
  version: "1"
  description: >-
    The policy and the topology share one sequence of revisions, and the `ETag` is the revision.
    Bodies are JSON or YAML, and are read as files are: keys and keywords in any letter case, a
    number also as text, a lone value as a list of one, and null as a key left out.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers: [{url: /api/v1}]
security: [{token: []}]
paths:
  /policy:
    get:
      operationId: getPolicy
      tags: [Policy]
      summary: The policy, with its defaults written out
      responses:
        "200": &policy
          description: JSON, or YAML by `Accept`.
          headers: &etag {ETag: {description: The revision., schema: {type: string}}}
          content:
            application/json: {schema: {$ref: "#/components/schemas/Policy"}}
            application/yaml: {schema: {$ref: "#/components/schemas/Policy"}}
        <<: &refusals
          "400": &problem
            description: The request is wrong, and nothing has changed. `errors` points at the fields.
            content: {application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}}
          "401": {<<: *problem, description: There is no valid token.}
          "403": {<<: *problem, description: "The token is read-only, or another site's page is asking."}
          "429": {<<: *problem, description: Too many requests are being served.}
    put:
      operationId: putPolicy
      tags: [Policy]
      summary: Replace the policy
      parameters: &changing
        - {$ref: "#/components/parameters/DryRun"}
        - {$ref: "#/components/parameters/Wait"}
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json: &policyBody
            schema: {$ref: "#/components/schemas/Policy"}
            example:
              version: 1
              profiles:
                tenants:
                  buffer: 96KB
                  queues: [{name: search, dscp: [10], weight: 2}, {name: backup, default: true}]
                  admission: dynaq
          application/yaml: *policyBody
      responses: &changed
        "200":
          description: The change is stored, and with `wait` is on every switch. Or a dry run's plan.
          headers: *etag
          content:
            application/json:
              schema: {oneOf: [{$ref: "#/components/schemas/Accepted"}, {$ref: "#/components/schemas/Plan"}]}
        "202":
          description: The change is stored, and after the `wait` some switches are still behind.
          headers: *etag
          content: {application/json: {schema: {$ref: "#/components/schemas/Accepted"}}}
        <<: *refusals
        "404": &missing {<<: *problem, description: There is no such thing.}
        "409": {<<: *problem, description: The policy would not suit the topology.}
        "412": {<<: *problem, description: There has been a change since the revision in `If-Match`.}
        "413": {<<: *problem, description: "The body, or what it would store, is past the limit."}
        "429": &crowded {<<: *problem, description: Too many callers are waiting or listening.}
        "503": &storeDown {<<: *problem, description: The store cannot be reached.}
        "507": {<<: *problem, description: "The store is full, and the old revision stays in force."}
  /profiles/{profile}/queues/{queue}:
    parameters:
      - {name: profile, in: path, required: true, schema: {type: string}, example: tenants}
      - {name: queue, in: path, required: true, schema: {type: string}, example: search}
    patch:
      operationId: patchQueue
      tags: [Policy]
      summary: Change some fields of one queue
      parameters: *changing
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Queue"}, example: {weight: 3}}}
      responses: *changed
  /tenants:
    get:
      operationId: listTenants
      tags: [Policy]
      summary: The policy's tenants
      responses:
        "200":
          description: In the policy's order.
          headers: *etag
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Tenant"}}}}
        <<: *refusals
  /tenants/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}, example: red}]
    put:
      operationId: putTenant
      tags: [Policy]
      summary: Add or replace a tenant
      parameters: *changing
      requestBody: &tenantBody
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Tenant"}
            example: {source: [10.1.0.0/16], weight: 2}
      responses: *changed
    patch:
      operationId: patchTenant
      tags: [Policy]
      summary: Change some fields of a tenant; a null removes one
      parameters: *changing
      requestBody: *tenantBody
      responses: *changed
    delete:
      operationId: deleteTenant
      tags: [Policy]
      summary: Remove a tenant
      parameters: *changing
      responses: *changed
  /revisions:
    get:
      operationId: listRevisions
      tags: [History]
      summary: Who changed what, and when
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {name: before, in: query, description: Only revisions below this., schema: {type: integer, minimum: 1, format: int64}}
      responses:
        "200":
          description: The newest first.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Revision"}}}}
        <<: *refusals
        "503": *storeDown
    delete:
      operationId: pruneRevisions
      tags: [History]
      summary: Remove old revisions
      description: Give `keep`, `keep_for` or both. A revision stays if either keeps it, and the one in force always does.
      parameters:
        - {name: keep, in: query, description: How many of the newest to keep., schema: {type: integer, minimum: 1, format: int64}, example: 1000}
        - {name: keep_for, in: query, description: Keep those that are younger than this., schema: {type: string}, example: 90d}
        - {$ref: "#/components/parameters/DryRun"}
      responses:
        "200":
          description: What was removed, or in a dry run would be.
          content:
            application/json:
              schema:
                type: object
                required: [dry_run, removed, oldest]
                properties:
                  dry_run: {type: boolean}
                  removed: {type: integer, description: How many revisions.}
                  oldest: {type: integer, description: The revision at which the history begins.}
        <<: *refusals
        "503": *storeDown
        "507": {<<: *problem, description: The disk is too full even for this.}
  /revisions/{n}:
    parameters: &revision [{name: "n", in: path, required: true, schema: {type: integer, minimum: 1}, example: 1}]
    get:
      operationId: getRevision
      tags: [History]
      summary: One revision, with its policy and topology, and the switches that have not reached it
      parameters: [{$ref: "#/components/parameters/Wait"}]
      responses:
        "200":
          description: With `wait`, as soon as no switch is behind, or else when the time is up.
          content: {application/json: {schema: {$ref: "#/components/schemas/WholeRevision"}}}
        <<: *refusals
        "404": *missing
        "429": *crowded
        "503": *storeDown
  /revisions/{n}/restore:
    parameters: *revision
    post:
      operationId: restoreRevision
      tags: [History]
      summary: Make a new revision with an earlier one's policy and topology
      parameters: *changing
      responses: *changed
  /topology:
    get:
      operationId: getTopology
      tags: [Fabric]
      summary: The topology, in its explicit form
      responses:
        "200":
          <<: *policy
          content:
            application/json: {schema: {$ref: "#/components/schemas/Topology"}}
            application/yaml: {schema: {$ref: "#/components/schemas/Topology"}}
        <<: *refusals
    put:
      operationId: putTopology
      tags: [Fabric]
      summary: Replace the topology
      description: The P4 tutorials' `topology.json` and p4-utils' `p4app.json` are taken too.
      parameters: *changing
      requestBody:
        required: true
        content:
          application/json: &topologyBody
            schema: {anyOf: [{$ref: "#/components/schemas/Topology"}, {$ref: "#/components/schemas/ForeignTopology"}]}
            example:
              version: 1
              rate: 50Mbps
              switches: [{name: s1, target: embedded, address: "127.0.0.1:9559", device_id: 1}]
          application/yaml: *topologyBody
      responses: *changed
  /switches:
    get:
      operationId: listSwitches
      tags: [Fabric]
      summary: Where the controller stands with each switch
      responses:
        "200":
          description: In the topology's order.
          headers: *etag
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/SwitchStatus"}}}}
        <<: *refusals
  /switches/{id}:
    parameters: [&switch {name: id, in: path, required: true, description: The switch's name., schema: {type: string}, example: s1}]
    get:
      operationId: getSwitch
      tags: [Fabric]
      summary: Where the controller stands with one switch
      responses:
        "200":
          description: The switch.
          headers: *etag
          content: {application/json: {schema: {$ref: "#/components/schemas/SwitchStatus"}}}
        <<: *refusals
        "404": *missing
    put:
      operationId: putSwitch
      tags: [Fabric]
      summary: Add or replace a switch; its links stay
      parameters: *changing
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Switch"}
            example: {target: embedded, address: "127.0.0.1:9559", device_id: 1}
      responses: *changed
    delete:
      operationId: deleteSwitch
      tags: [Fabric]
      summary: Remove a switch, with its links and their hosts; the switch keeps its entries
      parameters: *changing
      responses: *changed
  /switches/{id}/ports/{port}/queues:
    parameters: [*switch, &port {name: port, in: path, required: true, schema: {type: string}, example: "1"}]
    get: &queues
      operationId: getQueues
      tags: [Traffic]
      summary: A port's depths, thresholds, counters and shares
      responses:
        "200":
          description: Read from the switch now.
          content: {application/json: {schema: {$ref: "#/components/schemas/PortQueues"}}}
        <<: *refusals
        "404": *missing
        "503": {<<: *problem, description: The switch cannot be read.}
  /switches/{id}/ports/{port}/{lane}/queues:
    parameters: [*switch, *port, {name: lane, in: path, required: true, schema: {type: string}, example: "0"}]
    get: {<<: *queues, operationId: getLaneQueues, summary: "The same, for a Tofino's port such as 1/0"}
  /ports:
    get:
      operationId: listPorts
      tags: [Traffic]
      summary: Who is hurting whom, over the last second or so
      parameters:
        - {$ref: "#/components/parameters/Limit"}
        - {name: switch, in: query, description: Only this switch's ports., schema: {type: string}}
      responses:
        "200":
          description: The ports that have a profile; first those with a starved queue, and then the busiest.
          content: {application/json: {schema: {$ref: "#/components/schemas/Ports"}}}
        <<: *refusals
        "404": *missing
  /status:
    get:
      operationId: getStatus
      tags: [Fabric]
      summary: The controller itself, its cluster, and the caller's rights
      responses:
        "200":
          description: As this member sees it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        <<: *refusals
  /events:
    get:
      operationId: streamEvents
      tags: [History]
      summary: Server-sent events
      description: >-
        A `revision` event has a Revision, and its number as the id. A `switch` event has a
        SwitchStatus, whenever its role, member, applied revision or error changes. The stream
        begins with the present revision, or those after `Last-Event-ID`, and every switch.
      parameters:
        - {name: Last-Event-ID, in: header, schema: {type: string}}
        - {name: limit, in: query, description: End the stream after so many events., schema: {type: integer, minimum: 1, maximum: 1000}}
      responses:
        "200":
          description: The stream.
          content: {text/event-stream: {}}
        <<: *refusals
        "429": *crowded
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed once the controller has tokens.}
  parameters:
    DryRun: {name: dry_run, in: query, description: "Give the plan, and change nothing.", allowEmptyValue: true, schema: {type: boolean}}
    Wait:
      name: wait
      in: query
      description: Answer when every switch has the revision, or after this long; at most 60s.
      schema: {type: string}
      example: 2s
    IfMatch: {name: If-Match, in: header, description: The ETag that was read., schema: {type: string}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
  schemas:
    Value:
      description: A number, a flag, a name, or a quantity with its unit, such as 85KB, 10Gbps or 500us.
      type: [string, number, boolean, "null"]
    Values:
      anyOf: [{type: array, items: &value {$ref: "#/components/schemas/Value"}}, *value]
    Policy:
      type: object
      required: [version, profiles]
      additionalProperties: false
      properties:
        version: *value
        title: *value
        profiles: {type: object, additionalProperties: {$ref: "#/components/schemas/Profile"}}
        bindings: {anyOf: [{type: [array, "null"], items: &binding {$ref: "#/components/schemas/Binding"}}, *binding]}
        tenants: {anyOf: [{type: [array, "null"], items: &tenant {$ref: "#/components/schemas/Tenant"}}, *tenant]}
    Profile:
      type: object
      required: [buffer, queues]
      additionalProperties: false
      properties:
        buffer: *value
        scheduler: {<<: *value, description: dwrr or wrr}
        quantum: *value
        queues: {anyOf: [{type: array, minItems: 1, maxItems: 8, items: &queue {$ref: "#/components/schemas/Queue"}}, *queue]}
        admission: {anyOf: [*value, {$ref: "#/components/schemas/Admission"}]}
        marking: {anyOf: [*value, {$ref: "#/components/schemas/Marking"}]}
        notification: {anyOf: [*value, {$ref: "#/components/schemas/Notification"}]}
        interval: *value
        pias: {anyOf: [*value, {$ref: "#/components/schemas/Pias"}]}
        depth_source: {<<: *value, description: "shared, bridge, feedback or ghost"}
    Queue:
      type: object
      additionalProperties: false
      properties:
        name: *value
        dscp: &values {$ref: "#/components/schemas/Values"}
        pcp: *values
        weight: {<<: *value, description: 1 to 1000}
        strict: *value
        default: *value
    Admission:
      type: object
      required: [scheme]
      additionalProperties: false
      properties:
        scheme: {type: string, description: "best-effort, pql, dynamic-threshold, dynaq or afd"}
        variant: *value
        alpha: *value
        target: *value
    Marking:
      type: object
      required: [scheme]
      additionalProperties: false
      properties:
        scheme: {type: string, description: "none, per-queue, per-queue-min, per-port, per-pool, pmsb, tcn or mq-ecn"}
        threshold: *value
        rtt: *value
        lambda: *value
        cedm: *value
        k2: *value
        form: *value
        min: *value
        max: *value
        probability: *value
        pool: *value
    Notification:
      type: object
      required: [scheme]
      additionalProperties: false
      properties:
        scheme: {type: string, description: "none, qcn or af-qcn"}
        equilibrium: *value
        active: *value
    Pias:
      type: object
      additionalProperties: false
      properties: {queue: *value, threshold: *value, idle: *value}
    Binding:
      type: object
      required: [profile]
      additionalProperties: false
      properties: {profile: *value, switches: *values, ports: *values}
    Tenant:
      type: object
      additionalProperties: false
      properties: {name: *value, source: *values, vlan: *values, dscp: *values, weight: *value, cap: *value}
    Topology:
      type: object
      required: [version]
      additionalProperties: false
      properties:
        version: *value
        title: *value
        rate: *value
        rtt: *value
        mtu: *value
        switches: {anyOf: [{type: [array, "null"], items: &device {$ref: "#/components/schemas/Switch"}}, *device]}
        hosts: {anyOf: [{type: [array, "null"], items: &host {$ref: "#/components/schemas/Host"}}, *host]}
        links: {anyOf: [{type: [array, "null"], items: &link {$ref: "#/components/schemas/Link"}}, *link]}
    ForeignTopology:
      type: object
      anyOf:
        - {required: [switches], properties: {switches: {type: object}}}
        - {required: [topology], properties: {topology: {type: object}}}
    Switch:
      type: object
      required: [address]
      additionalProperties: false
      properties:
        name: *value
        target: {<<: *value, description: "embedded, bmv2, stratum or bfrt"}
        chip: *value
        address: {type: string}
        device_id: *value
        scheduler: {anyOf: [*value, {$ref: "#/components/schemas/Scheduler"}]}
        ports: {anyOf: [{type: array, items: &port {anyOf: [*value, {$ref: "#/components/schemas/PortMode"}]}}, *port]}
    PortMode:
      type: object
      required: [port]
      additionalProperties: false
      properties: {port: *values, speed: *value, fec: *value}
    Scheduler:
      type: object
      additionalProperties: false
      properties: {driver: *value, interface: *value, namespace: *value, container: *value}
    Host:
      type: object
      required: [name, ip]
      additionalProperties: false
      properties: {name: *value, ip: *values, mac: *value}
    Link:
      type: object
      required: [a, b]
      additionalProperties: false
      properties: {a: *value, b: *value, rate: *value, delay: *value, speed: *value, fec: *value}
    Problem:
      description: RFC 9457.
      type: object
      required: [type, title, status, detail]
      additionalProperties: false
      properties:
        type: &text {type: string}
        title: *text
        status: &count {type: integer}
        detail: *text
        errors: &remarks {type: array, items: {$ref: "#/components/schemas/Remark"}}
    Remark:
      type: object
      required: [pointer, detail]
      additionalProperties: false
      properties: {pointer: *text, detail: *text, line: *count}
    Accepted:
      type: object
      required: [revision, changes]
      additionalProperties: false
      properties:
        revision: *count
        changes: &changes
          description: "A line for each, such as `profiles.tenants.queues.search.weight: 2 -> 3`. With none, there is no new revision."
          type: array
          items: *text
        warnings: *remarks
        behind: {description: Only with `wait`., $ref: "#/components/schemas/Behind"}
    Behind:
      type: array
      items:
        type: object
        required: [switch, applied_revision, reason]
        additionalProperties: false
        properties: {switch: *text, applied_revision: *count, reason: *text}
    Plan:
      type: object
      required: [dry_run, revision, changes, switches]
      additionalProperties: false
      properties:
        dry_run: {const: true}
        revision: {type: integer, description: "The present one, for `If-Match`."}
        changes: *changes
        warnings: *remarks
        switches:
          type: array
          items:
            type: object
            required: [name, entries, ports]
            additionalProperties: false
            properties:
              name: *text
              note: *text
              entries: {type: array, description: The writes to its tables., items: *text}
              ports: {type: array, description: The ports whose scheduler is set., items: *text}
    Revision:
      type: object
      required: [revision, time, author, changes]
      additionalProperties: false
      properties: &heading
        revision: *count
        time: {type: string, format: date-time}
        author: {type: string, description: "A token's name, a caller's address, or `weir` for the controller itself."}
        changes: *changes
    WholeRevision:
      type: object
      required: [revision, time, author, changes, behind, policy, topology]
      additionalProperties: false
      properties:
        <<: *heading
        behind: {$ref: "#/components/schemas/Behind"}
        policy: {$ref: "#/components/schemas/Policy"}
        topology: {$ref: "#/components/schemas/Topology"}
    SwitchStatus:
      type: object
      required: [name, target, address, device_id, connected, role, revision, applied_revision, last_error, warnings, member, forwarding, forwarding_reason, down_ports, unknown_ports]
      additionalProperties: false
      properties:
        name: *text
        note: *text
        target: *text
        address: &maybeText {type: [string, "null"]}
        device_id: *count
        connected: {type: boolean}
        role: {enum: [connecting, standby, primary, disconnected]}
        revision: *count
        applied_revision: {type: integer, description: 0 if none is known to be there.}
        last_error: *maybeText
        warnings: {type: array, items: *text, description: "What is wrong around the switch, such as hosts with offloads on."}
        member: {<<: *maybeText, description: "In a cluster, the member that has the switch."}
        forwarding:
          description: As found in the last few seconds. A software switch that has ceased to answer counts as `no`.
          enum: ["yes", "no", unknown]
        forwarding_reason: {<<: *maybeText, description: "Why it does not forward, or why that is unknown."}
        down_ports:
          type: array
          items:
            type: object
            required: [port, port_name, reason]
            additionalProperties: false
            properties: {port: *count, port_name: *text, reason: *text}
        unknown_ports: {type: array, items: *text, description: "The names of the ports whose state cannot be read. A port in neither list is up."}
        pipeline_pushes: *count
        entry_writes: *count
        scheduler_writes: *count
    Status:
      type: object
      required: [revision, store, members, caller]
      additionalProperties: false
      properties:
        revision: *count
        store:
          type: object
          required: [kind, error]
          additionalProperties: false
          properties:
            kind: {enum: [memory, sqlite, etcd]}
            error: {<<: *maybeText, description: Why changes are refused for now.}
        members: {type: array, description: Each one's URL; empty without etcd., items: *text}
        caller:
          type: object
          required: [name, role, token]
          additionalProperties: false
          properties:
            name: *text
            role: {enum: [admin, read-only]}
            token: {type: boolean, description: Whether the controller has tokens.}
    Ports:
      type: object
      required: [ports, unread, not_forwarding, down_ports]
      additionalProperties: false
      properties:
        ports:
          type: array
          items:
            type: object
            required: [switch, port_name, peer, profile, rate_bps, busy, queues]
            additionalProperties: false
            properties: &portUse
              switch: *text
              port: *count
              port_name: *text
              peer: {<<: *maybeText, description: The host or switch that the port leads to.}
              profile: *text
              rate_bps: *count
              busy: {type: number, description: The part of its rate that the port is using.}
              slow_link: {type: boolean, description: "The link is slower than the port's rate, and keeps it waiting. Dues are then shares of what the link carries."}
              notes: {type: array, items: *text, description: "What the figures say about the network, such as hosts without ECN."}
              queues:
                type: array
                items:
                  type: object
                  required: [id, queue, share, due, standing]
                  additionalProperties: false
                  properties: &queueUse
                    id: *count
                    queue: *text
                    weight: *count
                    strict: {type: boolean}
                    throughput_bps: &number {type: number}
                    share: {type: number, description: Its throughput over the port's rate.}
                    due: {type: number, description: "Its weighted max-min share, where a queue that the port holds back wants more than it gets, up to its tenants' caps."}
                    dropped_pps: *number
                    marked_pps: *number
                    standing:
                      description: On a full port, `starved` has under 80% of its due or is shut out, and `hogging` has what that lacks.
                      enum: [idle, fair, starved, hogging]
                    shut_out_by: {type: [string, "null"], description: The strict queue that leaves this one next to nothing.}
        unread:
          description: The switches that did not answer in time.
          type: array
          items:
            type: object
            required: [switch, reason]
            additionalProperties: false
            properties: {switch: *text, reason: *text}
        not_forwarding:
          description: The switches that have ceased to forward.
          type: array
          items:
            type: object
            required: [switch, reason]
            additionalProperties: false
            properties: {switch: *text, reason: *text}
        down_ports:
          description: The ports that are down, up to 1,000.
          type: array
          items:
            type: object
            required: [switch, port, port_name, reason]
            additionalProperties: false
            properties: {switch: *text, port: *count, port_name: *text, reason: *text}
    PortQueues:
      type: object
      required: [switch, port, port_name, profile, rate_bps, buffer_bytes, t_round_ns, queues]
      additionalProperties: false
      properties:
        <<: *portUse
        buffer_bytes: *count
        depth_source: *text
        t_round_ns: *count
        lost_bytes: {type: integer, description: "Admitted, and then lost inside the switch or its loop."}
        bridge:
          type: object
          additionalProperties: false
          properties: {lag_us: *count, error_bytes: *count}
        tenants:
          description: Under afd and af-qcn, those that are sending. Null is the class of the rest.
          type: array
          items:
            type: object
            additionalProperties: false
            properties: {tenant: *maybeText, queue_id: *count, arrival_bps: *count, fair_bps: &maybeCount {type: [integer, "null"]}, excess: *number}
        queues:
          type: array
          items:
            type: object
            required: [id, queue, depth_bytes, drop_threshold_bytes, mark_threshold_bytes]
            additionalProperties: false
            properties:
              <<: *queueUse
              quantum_bytes: *count
              depth_bytes: *count
              believed_bytes: {type: integer, description: The depth that admission goes by.}
              drop_threshold_bytes: *count
              mark_threshold_bytes: *maybeCount
              transmit_pkts: *count
              transmit_bytes: *count
              dropped_pkts: *count
              dropped_bytes: *count
              ecn_marked_pkts: *count
