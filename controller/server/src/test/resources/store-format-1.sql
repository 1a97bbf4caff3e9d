-- A dump of a weir.db of format 1. Every release must open it; never edit it.
BEGIN TRANSACTION;
CREATE TABLE documents (hash TEXT PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO "documents" VALUES('a5a1628babf7794c2b59cd3b5e16320b63820b6baf1530e2da5e2cc6b5b9256c','{"version":1,"profiles":{"tenants":{"buffer":"96KB","scheduler":"dwrr","quantum":"1514B","queues":[{"name":"search","dscp":[10],"weight":2,"strict":false,"default":false},{"name":"storage","dscp":[18],"weight":1,"strict":false,"default":false},{"name":"backup","weight":1,"strict":false,"default":true}],"admission":{"scheme":"dynaq","variant":"guarded"},"marking":{"scheme":"mq-ecn","threshold":"32KB","form":"rounds"},"notification":{"scheme":"none"}}},"bindings":[{"profile":"tenants"}]}');
INSERT INTO "documents" VALUES('979703d5b4b3bdd807be6bcb04101f96757476ec05122dc34c7e99d9c3cdb423','{"version":1,"rate":"50Mbps","switches":[{"name":"s1","target":"bmv2","address":"127.0.0.1:9559","device_id":1,"scheduler":"external"}],"hosts":[],"links":[]}');
INSERT INTO "documents" VALUES('9ad3aa035df29ff8a242c6ec21741dabb81e1dea7d134f902f6c63b4a4a5f5a5','{"version":1,"profiles":{"tenants":{"buffer":"96KB","scheduler":"dwrr","quantum":"1514B","queues":[{"name":"search","dscp":[10],"weight":6,"strict":false,"default":false},{"name":"storage","dscp":[18],"weight":1,"strict":false,"default":false},{"name":"backup","weight":1,"strict":false,"default":true}],"admission":{"scheme":"dynaq","variant":"guarded"},"marking":{"scheme":"mq-ecn","threshold":"32KB","form":"rounds"},"notification":{"scheme":"none"}}},"bindings":[{"profile":"tenants"}]}');
CREATE TABLE revisions (number INTEGER PRIMARY KEY, time TEXT NOT NULL, author TEXT NOT NULL,
  changes TEXT NOT NULL, policy TEXT NOT NULL REFERENCES documents, topology TEXT NOT NULL REFERENCES documents);
INSERT INTO "revisions" VALUES(1,'2026-12-21T12:36:27.035Z','weir serve','["the first policy and topology"]','a5a1628babf7794c2b59cd3b5e16320b63820b6baf1530e2da5e2cc6b5b9256c','979703d5b4b3bdd807be6bcb04101f96757476ec05122dc34c7e99d9c3cdb423');
INSERT INTO "revisions" VALUES(2,'2026-12-21T12:36:29.175Z','127.0.0.1','["profiles.tenants.queues.search.weight: 2 -> 6"]','9ad3aa035df29ff8a242c6ec21741dabb81e1dea7d134f902f6c63b4a4a5f5a5','979703d5b4b3bdd807be6bcb04101f96757476ec05122dc34c7e99d9c3cdb423');
CREATE TABLE seeds (kind TEXT PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO "seeds" VALUES('policy','{"version":1,"profiles":{"tenants":{"buffer":"96KB","scheduler":"dwrr","quantum":"1514B","queues":[{"name":"search","dscp":[10],"weight":2,"strict":false,"default":false},{"name":"storage","dscp":[18],"weight":1,"strict":false,"default":false},{"name":"backup","weight":1,"strict":false,"default":true}],"admission":{"scheme":"dynaq","variant":"guarded"},"marking":{"scheme":"mq-ecn","threshold":"32KB","form":"rounds"},"notification":{"scheme":"none"}}},"bindings":[{"profile":"tenants"}]}');
INSERT INTO "seeds" VALUES('topology','{"version":1,"rate":"50Mbps","switches":[{"name":"s1","target":"bmv2","address":"127.0.0.1:9559","device_id":1,"scheduler":"external"}],"hosts":[],"links":[]}');
COMMIT;
PRAGMA application_id = 1466263922;
PRAGMA user_version = 1;
