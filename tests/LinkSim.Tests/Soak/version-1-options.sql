PRAGMA application_id = 1282304851;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE failures (
    number INTEGER PRIMARY KEY, rule TEXT NOT NULL, message TEXT NOT NULL, replay TEXT NOT NULL, cause TEXT, smallest_replay TEXT, smallest_scenario TEXT, trace BLOB) STRICT;
CREATE TABLE iterations (
    number INTEGER PRIMARY KEY, finished TEXT NOT NULL, seconds REAL NOT NULL, memory_bytes INTEGER NOT NULL, panel TEXT NOT NULL, faults TEXT NOT NULL,
    passed INTEGER NOT NULL, board_us INTEGER NOT NULL, frames INTEGER NOT NULL, mismatched INTEGER NOT NULL, symbol_errors INTEGER NOT NULL, bits INTEGER NOT NULL,
    trainings INTEGER NOT NULL, failed_trainings INTEGER NOT NULL, training_us INTEGER) STRICT;
INSERT INTO "iterations" VALUES(1,'2026-12-20 09:40:54',0.4803039,63021056,'N133BGE-E51','the plan''s settings',1,638774,5,0,0,244481778,1,0,1336);
INSERT INTO "iterations" VALUES(2,'2026-12-20 09:40:54',0.0784807,63852544,'N133BGE-E51','the plan''s settings',1,638774,5,0,0,244481778,1,0,1336);
CREATE TABLE outages (id INTEGER PRIMARY KEY, iteration INTEGER NOT NULL, began TEXT NOT NULL, seconds REAL, cause TEXT NOT NULL) STRICT;
CREATE TABLE soak (
    plan_name TEXT NOT NULL, plan_file TEXT NOT NULL, plan_folder TEXT NOT NULL, plan_overrides TEXT NOT NULL, plan_id TEXT NOT NULL,
    seed INTEGER NOT NULL, shard INTEGER NOT NULL, shards INTEGER NOT NULL, board TEXT NOT NULL, command TEXT, target_iterations INTEGER, target_seconds REAL) STRICT;
INSERT INTO "soak" VALUES('steady','# Streams and counts errors, with no faults. An iteration is a minute of video at 60 Hz.
format = 1
frames = 3600
patterns = ["noise"]
refresh = "preferred"
panel = "N133DCE-GP2"
','','frames = "1"
panel = "N133BGE-E51"
channel = { loss = "3dB" }','856e1c3547643c79',0,1,1,'sim',NULL,2,NULL);
COMMIT;
