-- A database of format 1, as users have them. Never edit it: see docs/reference/database.md.
BEGIN TRANSACTION;
CREATE TABLE seeker_format (
	version INTEGER NOT NULL
);
INSERT INTO "seeker_format" VALUES(1);
CREATE TABLE stored_decisions (
	run INTEGER NOT NULL,
	position INTEGER NOT NULL,
	question TEXT NOT NULL,
	answer FLOAT NOT NULL,
	PRIMARY KEY (run, position),
	FOREIGN KEY(run) REFERENCES stored_runs (run)
)
 WITHOUT ROWID

;
CREATE TABLE stored_failures (
	run INTEGER NOT NULL,
	system INTEGER NOT NULL,
	phase TEXT NOT NULL,
	replication INTEGER NOT NULL,
	excluded BOOLEAN NOT NULL,
	error TEXT NOT NULL,
	traceback TEXT NOT NULL,
	PRIMARY KEY (run, system, phase, replication),
	FOREIGN KEY(run, system) REFERENCES stored_systems (run, system)
);
INSERT INTO "stored_failures" VALUES(1,3,'search',0,1,'The model raised ValueError: the aisle is blocked','Traceback (most recent call last):
  File "plant.py", line 3, in plant
ValueError: the aisle is blocked');
CREATE TABLE stored_history (
	run INTEGER NOT NULL,
	replications INTEGER NOT NULL,
	generation INTEGER NOT NULL,
	phase TEXT NOT NULL,
	systems INTEGER NOT NULL,
	best_system INTEGER,
	best_mean FLOAT,
	groups INTEGER,
	best_group INTEGER,
	pressure FLOAT,
	PRIMARY KEY (run, replications, generation),
	FOREIGN KEY(run) REFERENCES stored_runs (run)
)
 WITHOUT ROWID

;
INSERT INTO "stored_history" VALUES(1,1,0,'search',1,0,17.0,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,6,0,'search',3,1,18.0,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,18,0,'selection',3,1,18.0,NULL,NULL,NULL);
CREATE TABLE stored_replications (
	run INTEGER NOT NULL,
	system INTEGER NOT NULL,
	phase TEXT NOT NULL,
	replication INTEGER NOT NULL,
	value FLOAT NOT NULL,
	seconds FLOAT NOT NULL,
	outputs TEXT,
	PRIMARY KEY (run, system, phase, replication),
	FOREIGN KEY(run, system) REFERENCES stored_systems (run, system)
)
 WITHOUT ROWID

;
INSERT INTO "stored_replications" VALUES(1,0,'search',0,17.0,7.9e-05,'{"wait":7}');
INSERT INTO "stored_replications" VALUES(1,0,'search',1,19.0,2.0e-05,'{"wait":9}');
INSERT INTO "stored_replications" VALUES(1,0,'selection',0,20.0,4.0e-05,'{"wait":10}');
INSERT INTO "stored_replications" VALUES(1,0,'selection',1,19.0,1.8e-05,'{"wait":9}');
INSERT INTO "stored_replications" VALUES(1,0,'selection',2,17.0,1.1e-05,'{"wait":7}');
INSERT INTO "stored_replications" VALUES(1,0,'selection',3,19.0,7.0e-06,'{"wait":9}');
INSERT INTO "stored_replications" VALUES(1,1,'search',0,18.0,1.2e-05,'{"wait":8}');
INSERT INTO "stored_replications" VALUES(1,1,'search',1,18.0,1.0e-05,'{"wait":8}');
INSERT INTO "stored_replications" VALUES(1,1,'selection',0,19.0,9.0e-06,'{"wait":9}');
INSERT INTO "stored_replications" VALUES(1,1,'selection',1,18.0,9.0e-06,'{"wait":8}');
INSERT INTO "stored_replications" VALUES(1,1,'selection',2,19.0,7.0e-06,'{"wait":9}');
INSERT INTO "stored_replications" VALUES(1,1,'selection',3,16.0,7.0e-06,'{"wait":6}');
INSERT INTO "stored_replications" VALUES(1,2,'search',0,24.0,1.0e-05,'{"wait":4}');
INSERT INTO "stored_replications" VALUES(1,2,'search',1,24.0,1.0e-05,'{"wait":4}');
INSERT INTO "stored_replications" VALUES(1,2,'selection',0,25.0,7.0e-06,'{"wait":5}');
INSERT INTO "stored_replications" VALUES(1,2,'selection',1,24.0,7.0e-06,'{"wait":4}');
INSERT INTO "stored_replications" VALUES(1,2,'selection',2,26.0,7.0e-06,'{"wait":6}');
INSERT INTO "stored_replications" VALUES(1,2,'selection',3,24.0,7.0e-06,'{"wait":4}');
INSERT INTO "stored_replications" VALUES(2,0,'selection',0,1.0,0.0,NULL);
INSERT INTO "stored_replications" VALUES(2,0,'selection',1,2.0,0.0,NULL);
INSERT INTO "stored_replications" VALUES(2,0,'selection',2,3.0,0.0,NULL);
INSERT INTO "stored_replications" VALUES(2,1,'selection',0,7.0,0.0,NULL);
INSERT INTO "stored_replications" VALUES(2,1,'selection',1,9.0,0.0,NULL);
CREATE TABLE stored_runs (
	run INTEGER NOT NULL,
	kind TEXT NOT NULL,
	name TEXT NOT NULL,
	state TEXT NOT NULL,
	phase TEXT NOT NULL,
	started TEXT NOT NULL,
	seconds FLOAT NOT NULL,
	direction TEXT NOT NULL,
	objective TEXT,
	delta FLOAT,
	confidence FLOAT NOT NULL,
	seed TEXT,
	variables JSON NOT NULL,
	outputs JSON NOT NULL,
	settings JSON NOT NULL,
	versions JSON NOT NULL,
	fingerprint JSON NOT NULL,
	launch JSON,
	"plan" JSON NOT NULL,
	result JSON,
	owner JSON,
	heartbeat FLOAT NOT NULL,
	PRIMARY KEY (run)
);
INSERT INTO "stored_runs" VALUES(1,'optimize','plant','finished','selection','2026-12-20T01:27:43Z',1.99186060003739839885e-02,'minimize','cost',8.0,0.95,'1','{"agvs": {"type": "integer", "low": 1, "high": 2, "step": 1}, "rule": {"type": "categorical", "choices": ["fifo", "spt"]}}','["wait"]','{"search_time": null, "search_replications": null, "time_budget": null, "batch_size": 1, "workers": 1, "timeout": null, "on_error": "exclude", "generators": ["Exhaustor(replications=2, if_affordable=False)"], "selection": ["Rinott(first_stage=4)"]}','{"python": "3.11.7", "seeker": "0.1.0", "numpy": "2.4.6", "scipy": "1.17.1", "deap": "1.4.4", "simpy": "4.1.2", "sqlalchemy": "2.1.10"}','{"model": "80b35715ed3631dd", "constraints": "2d73b74805a94681", "the function plant": "10af56b31ce348c3"}',NULL,'{"searched": true, "exhaustive": true, "nominee": null, "procedure": "rinott", "search_common": false, "selection_common": false, "notes": []}','{"best": {"agvs": 1, "rule": "spt"}, "mean": 18.0, "guarantee": {"met": true, "delta": 8.0, "confidence": 0.95, "systems": 3, "exhaustive": false, "procedure": "rinott", "kind": "good-selection", "statement": "With 95% confidence, its true mean cost is within 8 of the best of the 3 designs tried."}, "direction": "minimize", "objective": "cost", "interval": [14.565824708526094, 21.434175291473906], "outputs": {"wait": 8.0}, "system": 1, "delta": 8.0, "subset": null, "standings": [{"system": 1, "design": {"agvs": 1, "rule": "spt"}, "contender": true, "n": 4, "mean": 18.0, "stderr": 0.7071067811865476, "mcb": [-8.75, 7.25], "outputs": {"wait": 8.0}, "details": {}}, {"system": 0, "design": {"agvs": 1, "rule": "fifo"}, "contender": true, "n": 4, "mean": 18.75, "stderr": 0.629152869605896, "mcb": [-7.25, 8.75], "outputs": {"wait": 8.5}, "details": {}}, {"system": 2, "design": {"agvs": 2, "rule": "fifo"}, "contender": true, "n": 4, "mean": 24.75, "stderr": 0.47871355387816905, "mcb": [-1.25, 14.75], "outputs": {"wait": 4.5}, "details": {}}], "warnings": ["1 system failed and was excluded, and the answer does not cover that: {''agvs'': 2, ''rule'': ''spt''}."], "search_replications": 6, "selection_replications": 12, "stop_reason": "finished", "seed": 1, "seconds": 0.015267271000084293, "seconds_to_finish": null, "database": "seeker.db", "run": 1, "replications": 18}',NULL,1.79773006394495582583e+09);
INSERT INTO "stored_runs" VALUES(2,'compare','data','finished','selection','2026-12-20T01:27:45Z',1.94460470002013607881e-02,'maximize',NULL,NULL,0.95,NULL,'{}','[]','{"source": "data", "intervals": "Hsu", "notes": []}','{"python": "3.11.7", "seeker": "0.1.0", "numpy": "2.4.6", "scipy": "1.17.1", "deap": "1.4.4", "simpy": "4.1.2", "sqlalchemy": "2.1.10"}','{}',NULL,'{"searched": true, "procedure": "subset"}','{"best": "\u7523\u7dda", "mean": 8.0, "guarantee": {"met": true, "delta": null, "confidence": 0.95, "systems": 2, "exhaustive": true, "procedure": "subset", "kind": "subset", "statement": "With 95% confidence, none of the 2 scenarios can be ruled out yet."}, "direction": "maximize", "objective": null, "interval": null, "outputs": {}, "system": 1, "delta": null, "subset": ["\u7523\u7dda", "it''s"], "standings": [{"system": 1, "design": "\u7523\u7dda", "contender": true, "n": 2, "mean": 8.0, "stderr": 1.0, "mcb": [0.0, 8.48066286944513], "outputs": {}, "details": {}}, {"system": 0, "design": "it''s", "contender": true, "n": 3, "mean": 2.0, "stderr": 0.5773502691896257, "mcb": [-8.48066286944513, 0.0], "outputs": {}, "details": {}}], "warnings": [], "search_replications": 0, "selection_replications": 5, "stop_reason": "finished", "seed": null, "seconds": 0.0, "seconds_to_finish": null, "database": "seeker.db", "run": 2, "replications": 5}',NULL,1.79773006542915821069e+09);
CREATE TABLE stored_systems (
	run INTEGER NOT NULL,
	system INTEGER NOT NULL,
	name TEXT,
	design TEXT NOT NULL,
	generator TEXT,
	n INTEGER NOT NULL,
	mean FLOAT,
	stderr FLOAT,
	search_n INTEGER NOT NULL,
	search_mean FLOAT,
	selection_n INTEGER NOT NULL,
	selection_mean FLOAT,
	selection_stderr FLOAT,
	seconds FLOAT NOT NULL,
	outputs TEXT,
	status TEXT DEFAULT 'visited' NOT NULL,
	mcb_low FLOAT,
	mcb_high FLOAT,
	details TEXT,
	PRIMARY KEY (run, system),
	FOREIGN KEY(run) REFERENCES stored_runs (run)
)
 WITHOUT ROWID

;
INSERT INTO "stored_systems" VALUES(1,0,NULL,'{"agvs":1,"rule":"fifo"}','exhaustor',6,18.5,5.00000000000000111022e-01,2,18.0,4,18.75,0.629152869605896,1.74486999185319291427e-04,'{"wait":8.5}','contender',-7.25,8.75,NULL);
INSERT INTO "stored_systems" VALUES(1,1,NULL,'{"agvs":1,"rule":"spt"}','exhaustor',6,18.0,4.47213595499958038725e-01,2,18.0,4,18.0,7.07106781186547572737e-01,5.42009997843706514686e-05,'{"wait":8.0}','selected',-8.75,7.25,NULL);
INSERT INTO "stored_systems" VALUES(1,2,NULL,'{"agvs":2,"rule":"fifo"}','exhaustor',6,24.5,3.41565025531986588003e-01,2,24.0,4,24.75,4.78713553878169051358e-01,4.79499999528343323618e-05,'{"wait":4.5}','contender',-1.25,14.75,NULL);
INSERT INTO "stored_systems" VALUES(1,3,NULL,'{"agvs":2,"rule":"spt"}','exhaustor',0,NULL,NULL,0,NULL,0,NULL,NULL,0.0,NULL,'excluded',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(2,0,'it''s','{}','scenario',3,2.0,5.77350269189625731058e-01,0,NULL,3,2.0,5.77350269189625731058e-01,0.0,NULL,'contender',-8.48066286944513,0.0,NULL);
INSERT INTO "stored_systems" VALUES(2,1,'産線','{}','scenario',2,8.0,1.0,0,NULL,2,8.0,1.0,0.0,NULL,'selected',0.0,8.48066286944513,NULL);
CREATE VIEW runs AS SELECT run, kind, name, state, phase, started, seconds,
            direction, objective, delta, confidence, seed,
            json_extract("plan", '$.procedure') AS procedure,
            (SELECT count(*) FROM stored_systems s WHERE s.run = r.run) AS systems,
            (SELECT count(*) FROM stored_replications p WHERE p.run = r.run) AS replications,
            json_extract(result, '$.system') AS best_system,
            json_extract(result, '$.mean') AS best_mean,
            json_extract(result, '$.guarantee.met') AS guarantee_met,
            json_extract(result, '$.guarantee.delta') AS guarantee_delta,
            json_extract(result, '$.guarantee.statement') AS guarantee,
            variables, settings, versions
        FROM stored_runs r;
CREATE VIEW systems AS SELECT run, system, name AS scenario, design, n, mean, stderr, status, generator,
            outputs, search_n, search_mean, selection_n, selection_mean, selection_stderr, mcb_low, mcb_high, seconds, details
        FROM stored_systems;
CREATE VIEW system_variables AS SELECT run, system, j.key AS variable, j.value AS value
        FROM stored_systems, json_each(design) j;
CREATE VIEW system_outputs AS SELECT run, system, j.key AS output, j.value AS mean
        FROM stored_systems, json_each(outputs) j;
CREATE VIEW replications AS SELECT run, system, phase, replication, value, outputs, seconds
        FROM stored_replications;
CREATE VIEW failures AS SELECT run, system, phase, replication, excluded, error, traceback
        FROM stored_failures;
CREATE VIEW history AS SELECT run, replications, phase, nullif(generation, 0) AS generation, systems,
            best_system, best_mean, "groups" AS group_count, best_group AS best_group_size, pressure
        FROM stored_history;
CREATE VIEW systems_1 AS SELECT system, json_extract(t.design, '$."agvs"') AS "agvs", json_extract(t.design, '$."rule"') AS "rule", n, mean, stderr, status, generator, mean AS "cost", json_extract(t.outputs, '$."wait"') AS "wait", search_n, search_mean, selection_n, selection_mean, selection_stderr, mcb_low, mcb_high, seconds FROM stored_systems t WHERE t.run = 1;
CREATE VIEW replications_1 AS SELECT system, phase, replication, value, value AS "cost", json_extract(t.outputs, '$."wait"') AS "wait", seconds FROM stored_replications t WHERE t.run = 1;
CREATE VIEW systems_2 AS SELECT system, name AS scenario, n, mean, stderr, status, generator, search_n, search_mean, selection_n, selection_mean, selection_stderr, mcb_low, mcb_high, seconds FROM stored_systems t WHERE t.run = 2;
CREATE VIEW systems_latest AS SELECT * FROM systems_2;
CREATE VIEW replications_2 AS SELECT system, phase, replication, value, seconds FROM stored_replications t WHERE t.run = 2;
CREATE VIEW replications_latest AS SELECT * FROM replications_2;
COMMIT;
