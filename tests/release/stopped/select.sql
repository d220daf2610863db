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
INSERT INTO "stored_history" VALUES(1,1,0,'selection',1,0,7.79628986102875209951e+00,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,90,0,'selection',5,2,1.25469765121617520269e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,144,0,'selection',5,3,1.25374842146281348929e+01,NULL,NULL,NULL);
INSERT INTO "stored_history" VALUES(1,179,0,'selection',5,3,1.25063658068930632087e+01,NULL,NULL,NULL);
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
INSERT INTO "stored_replications" VALUES(1,0,'selection',0,7.79628986102875209951e+00,2.09221999966757721267e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',1,8.00226710814663100279e+00,4.47037800006455654511e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',2,4.86613692265718356111e+00,1.55740999957743042614e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',3,7.21927067210652495532e+00,8.9948000095319e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',4,7.09869583134497,8.77439999840135e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',5,4.50371119596466940038e+00,1.02812000022822758182e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',6,6.96729273117102643197e+00,9.72519999322685180231e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',7,5.4189067816857452442e+00,1.1341200001879769843e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',8,6.35852369056221,9.23730000295108766295e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',9,7.45711742111249709097e+00,8.8254999923265131656e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',10,5.63535614413150121038e+00,8.73540000156936e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',11,5.79862255649954150271e+00,8.79149999946093885228e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',12,4.13688942122695380021e+00,6.82207000068046909291e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',13,7.2178150651724,9.72320000300897e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',14,7.84760914682018206889e+00,8.79639999311621068045e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',15,6.01185689653079524674e+00,1.92551000054663745686e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',16,6.54830768097280291328e+00,3.58700399999634100822e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,0,'selection',17,7.2045920178721551963e+00,1.28339999946547322906e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',0,9.63339633010123463918e+00,9.92960000303355627693e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',1,1.39144595273974509548e+01,9.32840000587020767852e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',2,1.14149029536503512363e+01,9.02189999578695278614e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',3,9.21688050545492743026e+00,8.92669999075224e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',4,1.48049339301407236746e+01,8.83059999523538863286e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',5,8.49639218644490412657e+00,1.06680000044434564188e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',6,1.03399550493422847101e+01,8.76039999866407e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',7,1.39318694236147777587e+01,8.77050000553936115466e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',8,1.21171450805624516535e+01,8.80039999628934310749e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',9,1.04844856129189540889e+01,8.81360000448694336228e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',10,9.77929051646704,4.61407699992832931457e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',11,1.15699632554373774693e+01,1.56191999963084526825e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',12,1.1364904834839036241e+01,1.0373400004937138874e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',13,1.34212742788397640934e+01,1.28930999949261604342e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',14,1.1953140983268523811e+01,9.07800000504721538163e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',15,1.31242259062600030716e+01,9.53490000483725452795e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',16,1.13391479044701721785e+01,9.04290000107721425592e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,1,'selection',17,9.88852862539458143942e+00,8.97879999683937e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',0,1.40808569425041039124e+01,8.97580000582820503041e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',1,1.24153553518734209863e+01,9.10300000214192550629e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',2,1.27762246318656682577e+01,1.08421999925667478237e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',3,1.12365802933176031077e+01,9.54380000166565878316e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',4,1.2022314747816992053e+01,9.3323999976746563334e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',5,1.1981560490655988715e+01,9.01380000186691177077e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',6,1.1070234955067572713e+01,8.87759999841364333406e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',7,1.08942643851062133104e+01,8.9868000031856354326e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',8,1.25756426820223676799e+01,9.1340000039963342715e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',9,1.18399184293512043102e+01,8.95270000000891741365e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',10,1.41180346146808588514e+01,8.89860000370390480384e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',11,1.1466232346848647339e+01,9.0369000076862e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',12,1.1916302984872793047e+01,9.13009999976566177792e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',13,1.40228976527680480046e+01,8.73929999443134875036e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',14,1.2486376160625422216e+01,8.6311999893951e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',15,1.56661799836894921611e+01,8.59499999705803929828e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',16,1.1912585556779026419e+01,8.5169000044516e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,2,'selection',17,1.33640150090661524728e+01,8.38569999359606299549e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',0,1.44095180868226577786e+01,9.21829999924739240668e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',1,1.55266758582586668064e+01,8.88470000290908501483e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',2,1.41548102271062496986e+01,8.75940000923947081901e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',3,1.39726035242101360718e+01,9.29640000322251580655e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',4,1.03994642484884174398e+01,9.01190001059148926287e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',5,1.08412747748175988251e+01,9.19919999660123721696e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',6,1.22395317505862699647e+01,8.88469999154040124267e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',7,1.38385707879396502306e+01,8.87559999682707712054e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',8,1.3344736425807074198e+01,9.42269999768541310913e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',9,1.35022673751004607112e+01,9.0911000029336719308e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',10,1.27597635596856608943e+01,1.14895000024262117221e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',11,1.1529401003288571204e+01,9.96059999351928126998e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',12,1.00164162639787015509e+01,8.4337999965100607369e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',13,1.01469732849467426656e+01,8.33849999253288842737e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',14,1.29033549747867031247e+01,9.94459999219543533399e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',15,1.21503441315149824926e+01,8.58610000022963504306e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',16,1.70350128752144627242e+01,9.34450000613651354797e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',17,1.08444826413816777234e+01,1.06138999967697600368e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',18,9.19183083211416906976e+00,3.96183600003041647141e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',19,1.32788069435172371155e+01,1.50630899997850065119e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',20,1.13940674133065584778e+01,4.37860000033651886042e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',21,1.1273557960878754613e+01,5.18061699995087110437e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',22,14.1378700214095,1.9453400000202236697e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',23,1.17433494154625179812e+01,1.68885999983103829436e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',24,1.20530748855796012721e+01,1.27839999890966282691e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',25,1.20526755027104126583e+01,1.48276999993868230376e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',26,1.19969235934436131425e+01,1.31685999917863227892e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',27,1.2649047859057359844e+01,1.37768000058713369071e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',28,1.16682633621161713222e+01,1.27909999946496100164e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',29,1.33771220098461647292e+01,1.25464999996438564267e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',30,1.26389511999240173874e+01,1.33640000058221630752e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',31,1.42296057321768039112e+01,1.35072999910335056483e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',32,1.15610795093340090744e+01,1.34620999915568972937e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',33,1.52557171743571871047e+01,1.72403000078702461905e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',34,1.3219477476612965461e+01,1.00044299995261098956e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',35,1.25962506517867982584e+01,1.42536999987896706443e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',36,1.38529657274851238925e+01,1.33669999968333286233e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',37,1.42442818553414980438e+01,1.32176999954936036374e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',38,1.31887309625055308974e+01,1.26096000030884169973e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',39,1.35551072930107956442e+01,1.12940999997590552084e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',40,1.07080318119648048029e+01,1.36886000063896062783e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',41,1.2435339507733704778e+01,1.10446999997293460182e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',42,1.43703873703738960188e+01,1.12150000063593324739e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',43,8.57488835229777635049e+00,2.73092199995517148636e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',44,1.79003194978257518243e+01,1.25826000044071406591e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',45,1.0933751495914451723e+01,0.000121678000027714,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',46,8.67244809505586289333e+00,1.12481000087427673861e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',47,1.17505224312490721418e+01,1.07661000015468744095e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',48,1.14451297445896980062e+01,1.10216000052787421736e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',49,1.13520499321568717481e+01,1.08463000060510239563e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',50,1.06615507419264865518e+01,1.29923000031340052373e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',51,1.09580985986348515841e+01,1.07791000004908710252e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',52,1.27612298593791848586e+01,1.07700999933513230644e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',53,1.38697656199425782834e+01,1.05818000065482920035e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',54,1.24541615929838140881e+01,1.02631999993718636687e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',55,1.21253478795602607218e+01,1.16477999995368008967e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',56,1.20574175623093626796e+01,1.00998999982948589604e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',57,1.34973227813562584036e+01,1.43879999995988328009e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',58,1.1202027892545862286e+01,1.03434000038760132156e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',59,1.22893411971346750983e+01,1.05417999975543352775e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',60,1.18025569922019855082e+01,1.18521999979748215992e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',61,1.53386617426030689159e+01,1.00338000038391328416e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',62,1.46152885704137887041e+01,9.80639999852428445592e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',63,1.19998897358916778443e+01,1.0244099996725708479e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',64,1.24227213714273858617e+01,1.04986999986067530699e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',65,1.42631171683879323097e+01,1.38848999995389021933e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',66,1.34633353862887723546e+01,1.10056000039548962377e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',67,1.01752229022431937008e+01,1.13281999915670894552e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',68,1.12505564539544486988e+01,1.0893400008171738591e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',69,1.0958646366126062688e+01,1.05968000070788548327e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',70,1.32513283317569605654e+01,1.06708999965121620334e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',71,1.43644472910838487682e+01,0.00392259299997022,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',72,1.04342171144507851461e+01,2.18469899994033767143e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',73,1.28254709130329374038e+01,1.83693000053608557209e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',74,1.27435941596117370262e+01,1.63646000032713345717e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',75,1.36204210442125432938e+01,1.47956999967391311656e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',76,1.30182557254504889239e+01,1.339010000265261624e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',77,1.25184990371666096111e+01,2.60127000046850298531e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',78,1.61351282374906759287e+01,1.44200000022465246729e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',79,1.2841425101378842299e+01,1.23290999908931553363e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',80,1.30348073540500966063e+01,1.42315999937636661343e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',81,1.30707321789802985987e+01,1.31366000005073146894e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',82,1.0898465227366996189e+01,1.26006000073175528086e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',83,9.6125463287656458533e+00,1.00106999980198452249e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',84,1.29235819972686645225e+01,1.06941000012739095836e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',85,1.52963373268221296545e+01,1.28239999980905849952e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',86,1.35835010888369467352e+01,1.2515399998846987728e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',87,8.81576423487934413003e+00,1.05748000009953102562e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',88,1.28807950084146760616e+01,1.07910999986415845341e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',89,1.45279209326292377824e+01,1.0644899998624168802e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',90,1.45649181950546307011e+01,2.06686900003205664688e-03,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',91,1.24476227781004400441e+01,1.30904999991798831615e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',92,1.11186967981469209121e+01,1.21627999988049850799e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',93,1.22849682509999951211e+01,1.17349999982252484187e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',94,1.20636747644285549088e+01,1.061289999597647693e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',95,1.35662182004757045914e+01,1.06408000078772602137e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',96,1.36421101399836288694e+01,1.05066000060105579905e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',97,1.24183834036028510898e+01,1.29713000092124275397e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',98,1.03849697875310020833e+01,1.09995999991951975971e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',99,1.10599046585512734704e+01,1.07170999967820534948e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',100,1.19574674690992761578e+01,1.03133000038724276237e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',101,1.09604033180799174116e+01,1.06229000039093079976e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',102,1.35522592357105953198e+01,9.98059999801626e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',103,1.01295305566163627017e+01,1.01199000027918373234e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',104,1.17799950864693450116e+01,1.16047000005892186891e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',105,1.15384670245954623624e+01,1.03132999925037438515e-04,NULL);
INSERT INTO "stored_replications" VALUES(1,3,'selection',106,1.32312252060774291349e+01,0.000113942999973915,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',0,7.89060923691423710124e+00,9.26830000480549642816e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',1,11.1263190040578,8.99389999631239334121e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',2,1.19431108004126240729e+01,9.29540000242923269979e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',3,1.32246418794865725485e+01,9.27439999713897123001e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',4,1.36103552859256531353e+01,8.78040000316104851663e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',5,1.55028866232754332084e+01,8.76039999866407e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',6,1.20281526530723787966e+01,8.67920000473532127216e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',7,12.4002608571658,8.74940000130664e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',8,1.3984837083565322402e+01,8.77439999840135e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',9,1.10408549949820091742e+01,8.79550000263407127931e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',10,1.10135027850902424975e+01,8.79739999390949378721e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',11,1.00787521807925788412e+01,8.84049999285707599483e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',12,1.39677140311552925309e+01,9.47569999425468267872e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',13,1.31872073154175311064e+01,9.0279000005466514267e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',14,1.06113003080327317206e+01,8.5529999978462e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',15,1.13739429670650871173e+01,8.42179999835934722796e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',16,1.20346100882110071947e+01,9.29939999423368135467e-05,NULL);
INSERT INTO "stored_replications" VALUES(1,4,'selection',17,1.39991137234165297087e+01,1.0035799994057015283e-04,NULL);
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
INSERT INTO "stored_runs" VALUES(1,'select','tellers=1 | tellers=2 | tellers=3 | ...','interrupted','selection','2026-12-20T06:11:39Z',1.90932954999993853562e-01,'maximize',NULL,0.5,0.95,'7','{"tellers": {"type": "setting"}}','[]','{"search_time": null, "search_replications": null, "time_budget": null, "batch_size": 1, "workers": 1, "timeout": null, "on_error": "raise", "generators": [], "selection": ["SortScreenSelect(first_stage=None, reuse_search_data=False)"]}','{"python": "3.11.7", "seeker": "0.1.0", "numpy": "2.4.6", "scipy": "1.17.1", "deap": "1.4.4", "simpy": "4.1.2", "sqlalchemy": "2.1.10"}','{"model": "2d489dd4b32a7c50", "scenarios": "1094a01fbfc76712", "plug-ins": "2d73b74805a94681", "the function served": "6360c59397e783e6", "the value of tellers": "2895e307b41548b1"}','{"file": "bank.py", "folder": ".", "flags": {"direction": "maximize", "delta": 0.5, "seed": 7}}','{"searched": true, "exhaustive": true, "nominee": null, "procedure": "sort-screen-select", "search_common": false, "selection_common": false, "notes": []}','{"best": "tellers=4", "mean": 12.506365806893063, "guarantee": {"met": false, "delta": 2.0485343730920142, "confidence": 0.95, "systems": 5, "exhaustive": true, "procedure": "sort-screen-select", "kind": "good-selection", "statement": "With 95% confidence, its true mean is within 2.05 of the best of the 5 scenarios."}, "direction": "maximize", "objective": null, "interval": [12.079544842465067, 12.93318677132106], "outputs": {}, "system": 3, "delta": 0.5, "subset": null, "standings": [{"system": 3, "design": "tellers=4", "contender": true, "n": 107, "mean": 12.506365806893063, "stderr": 0.1627219198248954, "mcb": null, "outputs": {}, "details": {}}, {"system": 2, "design": "tellers=3", "contender": true, "n": 18, "mean": 12.546976512161752, "stderr": 0.2979405218497622, "mcb": null, "outputs": {}, "details": {}}, {"system": 4, "design": "tellers=5", "contender": true, "n": 18, "mean": 12.16767621211327, "stderr": 0.42316553110860594, "mcb": null, "outputs": {}, "details": {}}, {"system": 1, "design": "tellers=2", "contender": true, "n": 18, "mean": 11.488605383589142, "stderr": 0.425067789632947, "mcb": null, "outputs": {}, "details": {}}, {"system": 0, "design": "tellers=1", "contender": false, "n": 18, "mean": 6.449403396944809, "stderr": 0.27792990313037963, "mcb": null, "outputs": {}, "details": {}}], "warnings": ["sort-screen-select was stopped before its end, so the \u03b4 achieved comes from the sequential procedure''s bounds on the same data."], "search_replications": 0, "selection_replications": 179, "stop_reason": "interrupted", "seed": 7, "seconds": 0.19025258199997097, "seconds_to_finish": 0.14906177134722823, "database": "select.db", "run": 1, "replications": 179}',NULL,1.79774709945150637621e+09);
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
INSERT INTO "stored_systems" VALUES(1,0,'tellers=1','{"tellers":1}','scenario',18,6.44940339694480879728e+00,2.77929903130379629683e-01,0,NULL,18,6.44940339694480879728e+00,2.77929903130379629683e-01,1.04577040000322085688e-02,NULL,'screened out',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,1,'tellers=2','{"tellers":2}','scenario',18,1.14886053835891424059e+01,0.425067789632947,0,NULL,18,1.14886053835891424059e+01,0.425067789632947,6.28778099996907258173e-03,NULL,'contender',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,2,'tellers=3','{"tellers":3}','scenario',18,1.25469765121617520269e+01,2.97940521849762218753e-01,0,NULL,18,1.25469765121617520269e+01,2.97940521849762218753e-01,1.62695799997436552075e-03,NULL,'contender',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,3,'tellers=4','{"tellers":4}','scenario',107,1.25063658068930632087e+01,1.62721919824895394635e-01,0,NULL,107,1.25063658068930632087e+01,1.62721919824895394635e-01,3.45441680000249107251e-02,NULL,'selected',NULL,NULL,NULL);
INSERT INTO "stored_systems" VALUES(1,4,'tellers=5','{"tellers":5}','scenario',18,1.2167676212113269329e+01,4.23165531108605941223e-01,0,NULL,18,1.2167676212113269329e+01,4.23165531108605941223e-01,1.61822799975652742432e-03,NULL,'contender',NULL,NULL,NULL);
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
CREATE VIEW systems_1 AS SELECT system, name AS scenario, json_extract(t.design, '$."tellers"') AS "tellers", n, mean, stderr, status, generator, search_n, search_mean, selection_n, selection_mean, selection_stderr, mcb_low, mcb_high, seconds FROM stored_systems t WHERE t.run = 1;
CREATE VIEW systems_latest AS SELECT * FROM systems_1;
CREATE VIEW replications_1 AS SELECT system, phase, replication, value, seconds FROM stored_replications t WHERE t.run = 1;
CREATE VIEW replications_latest AS SELECT * FROM replications_1;
COMMIT;
