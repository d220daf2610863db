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
INSERT INTO "stored_decisions" VALUES(1,0,'remaining',150.0);
INSERT INTO "stored_decisions" VALUES(1,1,'remaining',144.0);
INSERT INTO "stored_decisions" VALUES(1,2,'progress',0.04);
INSERT INTO "stored_decisions" VALUES(1,3,'progress',0.04);
INSERT INTO "stored_decisions" VALUES(1,4,'remaining',144.0);
INSERT INTO "stored_decisions" VALUES(1,5,'remaining',96.0);
INSERT INTO "stored_decisions" VALUES(1,6,'remaining',78.0);
INSERT INTO "stored_decisions" VALUES(1,7,'remaining',60.0);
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
INSERT INTO "stored_history" VALUES(1,1,0,'search',1,0,2.86948882164448839651e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,6,0,'search',3,1,1.86038193967489888791e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,54,0,'search',27,4,1.13603829612118634173e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,54,1,'search',27,6,1.11920754034294773755e+01,12,4,2.14310326877541745815e+00);
INSERT INTO "stored_history" VALUES(1,72,0,'search',34,6,1.11516146591758698032e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,72,2,'search',34,31,9.86038296121186341736e+00,12,5,2.17838368801510107175e+00);
INSERT INTO "stored_history" VALUES(1,90,0,'search',41,31,9.80837069830754870736e+00,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,90,3,'search',41,31,9.80837069830754870736e+00,12,4,2.12516296976910146199e+00);
INSERT INTO "stored_history" VALUES(1,99,0,'search',44,31,9.96413889940178,NULL,NULL,NULL);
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
INSERT INTO "stored_replications" VALUES(1,0,'search',0,2.86948882164448839651e+01,4.954434000069340982e-03,'{"wait":25.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,0,'search',1,26.155800379326,2.1847900006832787767e-04,'{"wait":23.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,1,'search',0,2.02257886436631579836e+01,1.86087999964001937769e-04,'{"wait":3.8511699957886774}');
INSERT INTO "stored_replications" VALUES(1,1,'search',1,1.69818501498348197742e+01,1.54558999952314479742e-04,'{"wait":1.3761594910979258}');
INSERT INTO "stored_replications" VALUES(1,2,'search',0,2.61948882164448839651e+01,1.63275999966572271659e-04,'{"wait":21.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,2,'search',1,23.655800379326,1.50501000007352558895e-04,'{"wait":19.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,3,'search',0,1.59759157610383315528e+01,2.84221000003981316694e-03,'{"wait":4.351169995788677}');
INSERT INTO "stored_replications" VALUES(1,3,'search',1,1.2988286596922520744e+01,2.14903000028243695851e-04,'{"wait":1.8761594910979258}');
INSERT INTO "stored_replications" VALUES(1,4,'search',0,1.27260428784135033448e+01,1.55750999965675873681e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,4,'search',1,9.9947230440102234894e+00,0.000153407999960109,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,4,'search',2,1.12043461724989210635e+01,1.612119999663264025e-04,'{"wait":5.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,5,'search',0,1.54893403975249821513e+01,1.72973000076126481872e-04,'{"wait":4.708312852931535}');
INSERT INTO "stored_replications" VALUES(1,5,'search',1,1.25657885658373054123e+01,1.5307599994685006095e-04,'{"wait":2.233302348240783}');
INSERT INTO "stored_replications" VALUES(1,6,'search',0,1.26218126530592513747e+01,1.5272600001026148675e-04,'{"wait":5.184503329122011}');
INSERT INTO "stored_replications" VALUES(1,6,'search',1,9.7623381537997051538e+00,1.55591999941862013656e-04,'{"wait":2.7094928244312593}');
INSERT INTO "stored_replications" VALUES(1,6,'search',2,1.10706931706686564356e+01,3.01013000012062548194e-04,'{"wait":3.721652176159454}');
INSERT INTO "stored_replications" VALUES(1,7,'search',0,1.43510428784135033453e+01,1.6049999999268038664e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,7,'search',1,1.16197230440102234889e+01,1.51232999996864236891e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,8,'search',0,2.8319888216444883966e+01,0.000151914000070974,'{"wait":25.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,8,'search',1,25.780800379326,1.51803999983712856192e-04,'{"wait":23.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,9,'search',0,1.60383522023507438802e+01,1.5639299999747890979e-04,'{"wait":3.8511699957886774}');
INSERT INTO "stored_replications" VALUES(1,9,'search',1,1.29225683733786702591e+01,1.31806700005654420237e-03,'{"wait":1.3761594910979258}');
INSERT INTO "stored_replications" VALUES(1,10,'search',0,1.49893403975249821518e+01,1.67151999903580872341e-04,'{"wait":4.708312852931535}');
INSERT INTO "stored_replications" VALUES(1,10,'search',1,1.20657885658373054127e+01,1.52716000002328655682e-04,'{"wait":2.233302348240783}');
INSERT INTO "stored_replications" VALUES(1,11,'search',0,2.9444888216444883966e+01,1.5341699997861724114e-04,'{"wait":25.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,11,'search',1,26.905800379326,1.52055000057771394494e-04,'{"wait":23.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,12,'search',0,1.64388886048251343647e+01,1.82010999992598954122e-04,'{"wait":4.032988177606859}');
INSERT INTO "stored_replications" VALUES(1,12,'search',1,1.32590274434249266732e+01,1.54278999957568885292e-04,'{"wait":1.5579776729161074}');
INSERT INTO "stored_replications" VALUES(1,13,'search',0,1.36323246577572980702e+01,1.53036000028805574402e-04,'{"wait":9.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,13,'search',1,1.09650821557821487317e+01,2.5343639999846345745e-03,'{"wait":7.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,14,'search',0,1.26634793197259174488e+01,1.72793000047022360377e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,14,'search',1,9.8040048204663730047e+00,1.52906000039365608245e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,14,'search',2,1.11123598373353225097e+01,1.85717000022123102098e-04,'{"wait":4.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,15,'search',0,1.46113006483612064556e+01,1.53717999978653097059e-04,'{"wait":4.517836662455344}');
INSERT INTO "stored_replications" VALUES(1,15,'search',1,1.15595941518172615756e+01,1.50301000076069612987e-04,'{"wait":2.0428261577645923}');
INSERT INTO "stored_replications" VALUES(1,16,'search',0,1.82674553103298258349e+01,1.53497000042079889681e-04,'{"wait":3.517836662455344}');
INSERT INTO "stored_replications" VALUES(1,16,'search',1,1.50235168165014858492e+01,1.50722000057612603995e-04,'{"wait":1.0428261577645925}');
INSERT INTO "stored_replications" VALUES(1,17,'search',0,1.34759157610383315526e+01,1.51614000060362741351e-04,'{"wait":4.351169995788677}');
INSERT INTO "stored_replications" VALUES(1,17,'search',1,1.0488286596922520744e+01,1.51402999904348689597e-04,'{"wait":1.8761594910979258}');
INSERT INTO "stored_replications" VALUES(1,18,'search',0,1.68252522411887710522e+01,1.5617199994721886469e-04,'{"wait":3.6693518139704953}');
INSERT INTO "stored_replications" VALUES(1,18,'search',1,1.36453910797885633596e+01,1.84145000048374640755e-04,'{"wait":1.194341309279744}');
INSERT INTO "stored_replications" VALUES(1,19,'search',0,1.56668562039167618142e+01,1.52946000071096932515e-04,'{"wait":4.0733922180109}');
INSERT INTO "stored_replications" VALUES(1,19,'search',1,1.2615149707372816934e+01,1.50972999904297466855e-04,'{"wait":1.5983817133201481}');
INSERT INTO "stored_replications" VALUES(1,20,'search',0,1.69136064371010910178e+01,1.52835999983835790771e-04,'{"wait":13.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,20,'search',1,1.43104412675540757504e+01,1.50310999970315606333e-04,'{"wait":11.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,21,'search',0,1.79136064371010910183e+01,1.58998000074461742769e-04,'{"wait":13.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,21,'search',1,1.53104412675540757504e+01,9.12147000008189934305e-04,'{"wait":11.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,22,'search',0,1.32573246577572980699e+01,1.59909999979390704538e-04,'{"wait":9.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,22,'search',1,1.05900821557821487315e+01,1.49969999938548426143e-04,'{"wait":7.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,23,'search',0,1.70383522023507438802e+01,1.50282000049628550186e-04,'{"wait":3.8511699957886774}');
INSERT INTO "stored_replications" VALUES(1,23,'search',1,1.39225683733786702593e+01,1.50140999949144315905e-04,'{"wait":1.3761594910979258}');
INSERT INTO "stored_replications" VALUES(1,24,'search',0,1.37447610990697111077e+01,3.19729499994991783751e-03,'{"wait":6.651169995788678}');
INSERT INTO "stored_replications" VALUES(1,24,'search',1,1.0949363932238297181e+01,1.81490000045414490159e-04,'{"wait":4.176159491097925}');
INSERT INTO "stored_replications" VALUES(1,25,'search',0,1.27447610990697111075e+01,1.52815999967970128636e-04,'{"wait":6.651169995788678}');
INSERT INTO "stored_replications" VALUES(1,25,'search',1,9.94936393223829718124e+00,1.48417999980665626935e-04,'{"wait":4.176159491097925}');
INSERT INTO "stored_replications" VALUES(1,25,'search',2,1.12083530049171216087e+01,1.6248400004315044498e-04,'{"wait":5.18831884282612}');
INSERT INTO "stored_replications" VALUES(1,26,'search',0,1.5538479319725917449e+01,1.50762000089343928266e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,26,'search',1,1.26790048204663730047e+01,1.46695000012186937965e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,27,'search',0,1.23510428784135033457e+01,2.03441000053317111451e-04,'{"wait":7.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,27,'search',1,9.6197230440102234894e+00,1.55220999999983177985e-04,'{"wait":5.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,28,'search',0,1.22260428784135033453e+01,1.52375999959986074827e-04,'{"wait":7.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,28,'search',1,9.4947230440102234894e+00,1.50241000028472626581e-04,'{"wait":5.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,29,'search',0,1.14447610990697103974e+01,1.53857999976025894284e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,29,'search',1,8.64936393223829824705e+00,1.80778000071768474299e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,30,'search',0,1.13510428784135033455e+01,1.52565000007598428055e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,30,'search',1,8.6197230440102234894e+00,1.49549999946430034469e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,30,'search',2,9.82934617249892106372e+00,1.09404999989237694535e-04,'{"wait":5.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,30,'search',3,1.05564435026844751777e+01,1.02732000073046947363e-04,'{"wait":5.930376215725658}');
INSERT INTO "stored_replications" VALUES(1,31,'search',0,1.1226042878413503345e+01,1.49941000017861369997e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,31,'search',1,8.4947230440102234894e+00,1.48958999943715753033e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,31,'search',2,9.70434617249892106372e+00,2.26442899997891800012e-03,'{"wait":5.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,31,'search',3,1.04314435026844751772e+01,1.95305999909578531514e-04,'{"wait":5.930376215725658}');
INSERT INTO "stored_replications" VALUES(1,32,'search',0,1.13197610990697103969e+01,1.62734000014097546227e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,32,'search',1,8.52436393223829824705e+00,1.52655999954731669276e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,32,'search',2,9.78335300491712089865e+00,1.43498999932489823549e-04,'{"wait":4.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,32,'search',3,1.05567103244241806687e+01,1.12220000005436304491e-04,'{"wait":4.930376215725658}');
INSERT INTO "stored_replications" VALUES(1,33,'search',0,1.13510428784135033455e+01,1.48588999991261516697e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,33,'search',1,8.6197230440102234894e+00,1.46986000004289962816e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,33,'search',2,9.82934617249892106372e+00,1.09084000087023014202e-04,'{"wait":5.38831884282612}');
INSERT INTO "stored_replications" VALUES(1,33,'search',3,1.05564435026844751777e+01,1.06279000078757235314e-04,'{"wait":5.930376215725658}');
INSERT INTO "stored_replications" VALUES(1,34,'search',0,1.21197610990697111075e+01,1.28069999959734559524e-04,'{"wait":6.651169995788678}');
INSERT INTO "stored_replications" VALUES(1,34,'search',1,9.32436393223829718124e+00,3.27059100004589708987e-03,'{"wait":4.176159491097925}');
INSERT INTO "stored_replications" VALUES(1,35,'search',0,1.14447610990697103974e+01,1.29521999951975885778e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,35,'search',1,8.64936393223829824705e+00,1.08934999957455147523e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,36,'search',0,1.16010428784135033453e+01,1.07451000076252967119e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,36,'search',1,8.8697230440102234894e+00,1.36755999960769258905e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,37,'search',0,1.14760428784135033448e+01,1.16968999918753979727e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,37,'search',1,8.7447230440102234894e+00,1.07301000070947338826e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,38,'search',0,1.14760428784135033448e+01,1.24733999996351485606e-04,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,38,'search',1,8.7447230440102234894e+00,1.03313000067828397732e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,39,'search',0,1.15697610990697103967e+01,1.02401999924950359854e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,39,'search',1,8.77436393223829824705e+00,1.00829000075464136898e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,40,'search',0,1.15697610990697103967e+01,1.01449999988290073815e-04,'{"wait":5.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,40,'search',1,8.77436393223829824705e+00,1.01449999988290073815e-04,'{"wait":3.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,41,'search',0,1.22447610990697111079e+01,1.28490999941277550533e-04,'{"wait":6.651169995788678}');
INSERT INTO "stored_replications" VALUES(1,41,'search',1,9.44936393223829718124e+00,9.99070000489155e-05,'{"wait":4.176159491097925}');
INSERT INTO "stored_replications" VALUES(1,42,'search',0,1.16010428784135033453e+01,9.91059999932986102066e-05,'{"wait":6.851169995788677}');
INSERT INTO "stored_replications" VALUES(1,42,'search',1,8.8697230440102234894e+00,1.25435000086326908785e-04,'{"wait":4.376159491097926}');
INSERT INTO "stored_replications" VALUES(1,43,'search',0,1.18197610990697103976e+01,1.07091000018044724129e-04,'{"wait":5.851169995788677}');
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
INSERT INTO "stored_runs" VALUES(1,'optimize','plant','interrupted','search','2026-12-20T06:11:28Z',5.09056525000005422043e-01,'minimize','cost',1.0,0.95,'7','{"agvs": {"type": "integer", "low": 1, "high": 12, "step": 1}, "tank": {"type": "real", "low": 5.0, "high": 25.0, "step": 0.5}, "rule": {"type": "categorical", "choices": ["fifo", "spt"]}}','["wait"]','{"search_time": null, "search_replications": 150, "time_budget": null, "batch_size": 1, "workers": 1, "timeout": null, "on_error": "raise", "generators": ["ExtremePoints(replications=2, limit=16, share=0.1)", "Exhaustor(replications=2, if_affordable=True)", "Genetic(population=30, pressure=2.0, replications=2, surrogate=True, common_random_numbers=True)"], "selection": ["SortScreenSelect(first_stage=None, reuse_search_data=False)", "Sequential(common_random_numbers=False)"]}','{"python": "3.11.7", "seeker": "0.1.0", "numpy": "2.4.6", "scipy": "1.17.1", "deap": "1.4.4", "simpy": "4.1.2", "sqlalchemy": "2.1.10"}','{"model": "1c157dd49046cc03", "constraints": "712e4e97b814599f", "plug-ins": "2d73b74805a94681", "the function plant": "70550b1ce62e041f", "the function <lambda>": "1425c3bcb8c63e3c"}','{"file": "plant.py", "folder": ".", "flags": {"delta": 1.0, "search_replications": 150, "seed": 7}}','{"searched": false, "exhaustive": false, "nominee": null, "procedure": null, "search_common": true, "selection_common": false, "notes": []}','{"best": {"agvs": 4, "tank": 12.0, "rule": "spt"}, "mean": 9.96413889940178, "guarantee": {"met": false, "delta": null, "confidence": 0.95, "systems": 44, "exhaustive": false, "procedure": null, "kind": "none", "statement": "There is no guarantee: the run stopped before there was enough data."}, "direction": "minimize", "objective": "cost", "interval": null, "outputs": {"wait": 5.636506136359595}, "system": 31, "delta": 1.0, "subset": null, "standings": [{"system": 31, "design": {"agvs": 4, "tank": 12.0, "rule": "spt"}, "contender": true, "n": 4, "mean": 9.96413889940178, "stderr": 0.5800467266754278, "mcb": null, "outputs": {"wait": 5.636506136359595}, "details": {}}], "warnings": ["The mean comes from the data that chose this design, so it is optimistic."], "search_replications": 99, "selection_replications": 0, "stop_reason": "interrupted", "seed": 7, "seconds": 0.5045325770000773, "seconds_to_finish": null, "database": "search.db", "run": 1, "replications": 99}',NULL,1.79774708917444229127e+09);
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
INSERT INTO "stored_systems" VALUES(1,0,NULL,'{"agvs":1,"tank":5.0,"rule":"fifo"}','extreme-points',2,2.74253442978854415916e+01,1.26954391855944237477e+00,2,2.74253442978854415916e+01,0,NULL,NULL,5.17291300013766885967e-03,'{"wait":24.6136647434433}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,1,NULL,'{"agvs":12,"tank":25.0,"rule":"fifo"}','extreme-points',2,1.86038193967489888791e+01,1.62196924691416910491e+00,2,1.86038193967489888791e+01,0,NULL,NULL,3.40646999916316417511e-04,'{"wait":2.6136647434433016}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,2,NULL,'{"agvs":1,"tank":25.0,"rule":"spt"}','extreme-points',2,2.49253442978854415916e+01,1.26954391855944237477e+00,2,2.49253442978854415916e+01,0,NULL,NULL,3.13776999973924830555e-04,'{"wait":20.6136647434433}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,3,NULL,'{"agvs":8,"tank":23.5,"rule":"spt"}','genetic',2,1.448210117898042526e+01,1.49381458205790496052e+00,2,1.448210117898042526e+01,0,NULL,NULL,3.0571130000680568628e-03,'{"wait":3.1136647434433016}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,4,NULL,'{"agvs":4,"tank":6.0,"rule":"spt"}','genetic',3,1.13083706983075487077e+01,7.90177793480360213251e-01,3,1.13083706983075487077e+01,0,NULL,NULL,4.70370999892111285589e-04,'{"wait":5.538549443237574}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,5,NULL,'{"agvs":7,"tank":24.5,"rule":"spt"}','genetic',2,1.40275644816811428938e+01,1.46177591584383792522e+00,2,1.40275644816811428938e+01,0,NULL,NULL,3.26049000022976542823e-04,'{"wait":3.470807600586159}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,6,NULL,'{"agvs":6,"tank":8.5,"rule":"spt"}','genetic',3,1.11516146591758698032e+01,8.26450203875098154959e-01,3,1.11516146591758698032e+01,0,NULL,NULL,0.000609330999964186,'{"wait":3.871882776570908}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,7,NULL,'{"agvs":4,"tank":24.5,"rule":"spt"}','genetic',2,1.29853829612118634175e+01,1.36565991720164,2,1.29853829612118634175e+01,0,NULL,NULL,3.11732999989544623531e-04,'{"wait":5.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,8,NULL,'{"agvs":1,"tank":6.5,"rule":"fifo"}','genetic',2,2.70503442978854415903e+01,1.26954391855944237477e+00,2,2.70503442978854415903e+01,0,NULL,NULL,3.03718000054686854127e-04,'{"wait":24.6136647434433}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,9,NULL,'{"agvs":10,"tank":17.0,"rule":"spt"}','genetic',2,1.44804602878647070696e+01,1.55789191448603681067e+00,2,1.44804602878647070696e+01,0,NULL,NULL,1.47446000005402311217e-03,'{"wait":2.6136647434433016}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,10,NULL,'{"agvs":7,"tank":22.5,"rule":"spt"}','genetic',2,1.35275644816811428943e+01,1.46177591584383792522e+00,2,1.35275644816811428943e+01,0,NULL,NULL,3.19867999905909528024e-04,'{"wait":3.470807600586159}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,11,NULL,'{"agvs":1,"tank":22.0,"rule":"fifo"}','genetic',2,2.81753442978854415921e+01,1.26954391855944237477e+00,2,2.81753442978854415921e+01,0,NULL,NULL,3.05472000036388635635e-04,'{"wait":24.6136647434433}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,12,NULL,'{"agvs":11,"tank":13.5,"rule":"fifo"}','genetic',2,1.48489580241250305192e+01,1.58993058070010384597e+00,2,1.48489580241250305192e+01,0,NULL,NULL,3.36289999950167839415e-04,'{"wait":2.7954829252614832}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,13,NULL,'{"agvs":3,"tank":10.0,"rule":"fifo"}','genetic',2,1.22987034067697234009e+01,1.33362125098757466901e+00,2,1.22987034067697234009e+01,0,NULL,NULL,0.00268740000001344,'{"wait":8.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,14,NULL,'{"agvs":6,"tank":13.0,"rule":"fifo"}','genetic',3,1.11932813258425376543e+01,0.826450203875098,3,1.11932813258425376543e+01,0,NULL,NULL,5.1141600010851107072e-04,'{"wait":4.538549443237574}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,15,NULL,'{"agvs":9,"tank":11.0,"rule":"fifo"}','genetic',2,1.30854474000892331277e+01,1.52585324827197199581e+00,2,1.30854474000892331277e+01,0,NULL,NULL,3.04019000054722710046e-04,'{"wait":3.280331410109968}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,16,NULL,'{"agvs":12,"tank":18.5,"rule":"spt"}','genetic',2,1.664548606341565673e+01,1.62196924691417043717e+00,2,1.664548606341565673e+01,0,NULL,NULL,3.04219000099692493677e-04,'{"wait":2.280331410109968}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,17,NULL,'{"agvs":8,"tank":10.5,"rule":"spt"}','genetic',2,1.19821011789804252599e+01,1.49381458205790496052e+00,2,1.19821011789804252599e+01,0,NULL,NULL,3.03016999964711430948e-04,'{"wait":3.1136647434433016}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,18,NULL,'{"agvs":11,"tank":16.5,"rule":"spt"}','genetic',2,1.52353216604886672054e+01,1.58993058070010384597e+00,2,1.52353216604886672054e+01,0,NULL,NULL,3.40316999995593505445e-04,'{"wait":2.4318465616251195}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,19,NULL,'{"agvs":9,"tank":19.0,"rule":"spt"}','genetic',2,1.41410029556447902621e+01,1.52585324827197288399e+00,2,1.41410029556447902621e+01,0,NULL,NULL,3.0391899997539439937e-04,'{"wait":2.835886965665524}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,20,NULL,'{"agvs":2,"tank":15.5,"rule":"fifo"}','genetic',2,1.56120238523275833841e+01,1.30158258477350763371e+00,2,1.56120238523275833841e+01,0,NULL,NULL,3.03146999954151397105e-04,'{"wait":12.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,21,NULL,'{"agvs":2,"tank":19.5,"rule":"fifo"}','genetic',2,1.66120238523275816073e+01,1.30158258477350674553e+00,2,1.66120238523275816073e+01,0,NULL,NULL,1.07114500008265167707e-03,'{"wait":12.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,22,NULL,'{"agvs":3,"tank":12.5,"rule":"fifo"}','genetic',2,1.19237034067697234007e+01,1.33362125098757466901e+00,2,1.19237034067697234007e+01,0,NULL,NULL,3.09879999917939130682e-04,'{"wait":8.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,23,NULL,'{"agvs":10,"tank":21.0,"rule":"spt"}','genetic',2,1.54804602878647070696e+01,1.55789191448603681067e+00,2,1.54804602878647070696e+01,0,NULL,NULL,3.00422999998772866092e-04,'{"wait":2.6136647434433016}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,24,NULL,'{"agvs":5,"tank":5.5,"rule":"fifo"}','genetic',2,1.23470625156540041449e+01,1.39769858341570696325e+00,2,1.23470625156540041449e+01,0,NULL,NULL,3.37878499999533232767e-03,'{"wait":5.413664743443301}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,25,NULL,'{"agvs":5,"tank":14.5,"rule":"fifo"}','genetic',3,1.13008260120750438917e+01,8.08285175102594566354e-01,3,1.13008260120750438917e+01,0,NULL,NULL,4.63717999991786200553e-04,'{"wait":5.338549443237574}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,26,NULL,'{"agvs":6,"tank":24.5,"rule":"fifo"}','genetic',2,1.41087420700961452268e+01,1.42973724962977222219e+00,2,1.41087420700961452268e+01,0,NULL,NULL,2.97457000101530866231e-04,'{"wait":4.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,27,NULL,'{"agvs":4,"tank":11.5,"rule":"fifo"}','genetic',2,1.09853829612118634171e+01,1.36565991720164,2,1.09853829612118634171e+01,0,NULL,NULL,3.58662000053300289437e-04,'{"wait":6.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,28,NULL,'{"agvs":4,"tank":12.0,"rule":"fifo"}','genetic',2,1.08603829612118634177e+01,1.36565991720164,2,1.08603829612118634177e+01,0,NULL,NULL,3.02616999988458701409e-04,'{"wait":6.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,29,NULL,'{"agvs":5,"tank":11.5,"rule":"spt"}','genetic',2,1.00470625156540052105e+01,1.39769858341570651916e+00,2,1.00470625156540052105e+01,0,NULL,NULL,3.34636000047794368583e-04,'{"wait":4.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,30,NULL,'{"agvs":4,"tank":11.5,"rule":"spt"}','genetic',4,1.00891388994017798812e+01,5.80046726675427781749e-01,4,1.00891388994017798812e+01,0,NULL,NULL,5.14252000016313104424e-04,'{"wait":5.636506136359595}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,31,NULL,'{"agvs":4,"tank":12.0,"rule":"spt"}','genetic',4,9.96413889940178,5.80046726675427781749e-01,4,9.96413889940178,0,NULL,NULL,2.75863499985007365467e-03,'{"wait":5.636506136359595}','selected',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,32,NULL,'{"agvs":5,"tank":12.0,"rule":"spt"}','genetic',4,1.00460470901623271093e+01,5.96353651427165454279e-01,4,1.00460470901623271093e+01,0,NULL,NULL,5.71108999906755343545e-04,'{"wait":4.636506136359595}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,33,NULL,'{"agvs":4,"tank":12.5,"rule":"spt"}','genetic',4,1.00891388994017798812e+01,5.80046726675427781749e-01,4,1.00891388994017798812e+01,0,NULL,NULL,5.10938000161331729032e-04,'{"wait":5.636506136359595}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,34,NULL,'{"agvs":5,"tank":12.0,"rule":"fifo"}','genetic',2,1.07220625156540041447e+01,1.39769858341570696325e+00,2,1.07220625156540041447e+01,0,NULL,NULL,3.3986610000056316494e-03,'{"wait":5.413664743443301}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,35,NULL,'{"agvs":5,"tank":12.5,"rule":"spt"}','genetic',2,1.00470625156540052105e+01,1.39769858341570651916e+00,2,1.00470625156540052105e+01,0,NULL,NULL,2.38456999909431033302e-04,'{"wait":4.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,36,NULL,'{"agvs":4,"tank":13.5,"rule":"spt"}','genetic',2,1.02353829612118634177e+01,1.36565991720164,2,1.02353829612118634177e+01,0,NULL,NULL,2.44207000037022226024e-04,'{"wait":5.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,37,NULL,'{"agvs":4,"tank":13.0,"rule":"spt"}','genetic',2,1.01103829612118634173e+01,1.36565991720164,2,1.01103829612118634173e+01,0,NULL,NULL,2.24269999989701318554e-04,'{"wait":5.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,38,NULL,'{"agvs":4,"tank":11.0,"rule":"spt"}','genetic',2,1.01103829612118634173e+01,1.36565991720164,2,1.01103829612118634173e+01,0,NULL,NULL,2.28047000064179883338e-04,'{"wait":5.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,39,NULL,'{"agvs":5,"tank":11.0,"rule":"spt"}','genetic',2,1.01720625156540052098e+01,1.39769858341570651916e+00,2,1.01720625156540052098e+01,0,NULL,NULL,2.03231000000414496753e-04,'{"wait":4.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,40,NULL,'{"agvs":5,"tank":13.0,"rule":"spt"}','genetic',2,1.01720625156540052098e+01,1.39769858341570651916e+00,2,1.01720625156540052098e+01,0,NULL,NULL,2.02899999976580147631e-04,'{"wait":4.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,41,NULL,'{"agvs":5,"tank":12.5,"rule":"fifo"}','genetic',2,1.0847062515654004144e+01,1.39769858341570696325e+00,2,1.0847062515654004144e+01,0,NULL,NULL,2.28397999990193056873e-04,'{"wait":5.413664743443301}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,42,NULL,'{"agvs":4,"tank":10.5,"rule":"spt"}','genetic',2,1.02353829612118634177e+01,1.36565991720164,2,1.02353829612118634177e+01,0,NULL,NULL,2.24541000079625518992e-04,'{"wait":5.613664743443302}','visited',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,43,NULL,'{"agvs":5,"tank":10.0,"rule":"spt"}','genetic',1,1.18197610990697103976e+01,NULL,1,1.18197610990697103976e+01,0,NULL,NULL,1.07091000018044724129e-04,'{"wait":5.851169995788677}','visited',NULL,NULL,NULL);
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
CREATE VIEW systems_1 AS SELECT system, json_extract(t.design, '$."agvs"') AS "agvs", json_extract(t.design, '$."tank"') AS "tank", json_extract(t.design, '$."rule"') AS "rule", n, mean, stderr, status, generator, mean AS "cost", json_extract(t.outputs, '$."wait"') AS "wait", search_n, search_mean, selection_n, selection_mean, selection_stderr, mcb_low, mcb_high, seconds FROM stored_systems t WHERE t.run = 1;
CREATE VIEW systems_latest AS SELECT * FROM systems_1;
CREATE VIEW replications_1 AS SELECT system, phase, replication, value, value AS "cost", json_extract(t.outputs, '$."wait"') AS "wait", seconds FROM stored_replications t WHERE t.run = 1;
CREATE VIEW replications_latest AS SELECT * FROM replications_1;
COMMIT;
