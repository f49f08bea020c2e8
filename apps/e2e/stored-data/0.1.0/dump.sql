--
-- PostgreSQL database dump
--

\restrict 7dFIfHTnc3xiQv3PMUF7IKElRrsmgeguLdBtcOdeQSXdxG5YxtoEiTqpg1YNHLG

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: pawl_catalog; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_catalog;


--
-- Name: pawl_fleet; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_fleet;


--
-- Name: pawl_log; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_log;


--
-- Name: pawl_planner; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_planner;


--
-- Name: pawl_upload; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_upload;


--
-- Name: refuse_change(); Type: FUNCTION; Schema: pawl_log; Owner: -
--

CREATE FUNCTION pawl_log.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
        begin
          raise exception 'The event log is append-only: % is refused', tg_op;
        end $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: firmware; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.firmware (
    version_seq bigint NOT NULL,
    id text NOT NULL,
    hardware text NOT NULL,
    slot text NOT NULL,
    version text NOT NULL,
    epoch integer NOT NULL,
    content_size bigint NOT NULL,
    content_md5 text NOT NULL,
    content_sha256 text NOT NULL,
    image_key text NOT NULL,
    created_at bigint NOT NULL,
    created_by text NOT NULL,
    signature jsonb
);


--
-- Name: hardware; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.hardware (
    hardware text NOT NULL COLLATE pg_catalog."C",
    attrs jsonb NOT NULL,
    created_at bigint NOT NULL,
    created_by text NOT NULL,
    manifest_keys text[] DEFAULT '{}'::text[] NOT NULL,
    vendor text
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: kysely_migration_lock; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);


--
-- Name: projected; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.projected (
    "position" bigint NOT NULL
);


--
-- Name: attempt; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.attempt (
    rollout_id bigint NOT NULL,
    deviceid text NOT NULL COLLATE pg_catalog."C",
    stage text NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL,
    instance text NOT NULL,
    seq bigint NOT NULL,
    heard_at bigint NOT NULL
);


--
-- Name: device; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.device (
    hardware text NOT NULL COLLATE pg_catalog."C",
    deviceid text NOT NULL COLLATE pg_catalog."C",
    lot real DEFAULT random() NOT NULL,
    record jsonb NOT NULL,
    tags text[] NOT NULL
)
WITH (fillfactor='80');


--
-- Name: heard; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.heard (
    hardware text NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: kysely_migration_lock; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);


--
-- Name: stage_count; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.stage_count (
    rollout_id bigint NOT NULL,
    stage text NOT NULL,
    reason text NOT NULL,
    devices bigint NOT NULL
);


--
-- Name: version_count; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.version_count (
    hardware text NOT NULL,
    slot text NOT NULL,
    version text NOT NULL,
    devices bigint NOT NULL
);


--
-- Name: consumer; Type: TABLE; Schema: pawl_log; Owner: -
--

CREATE TABLE pawl_log.consumer (
    name text NOT NULL,
    "position" bigint NOT NULL
);


--
-- Name: event; Type: TABLE; Schema: pawl_log; Owner: -
--

CREATE TABLE pawl_log.event (
    "position" bigint NOT NULL,
    id uuid NOT NULL,
    stream text NOT NULL COLLATE pg_catalog."C",
    type text NOT NULL COLLATE pg_catalog."C",
    schema_version integer NOT NULL,
    "time" timestamp(3) with time zone NOT NULL,
    actor text NOT NULL,
    data jsonb NOT NULL,
    hash text NOT NULL,
    CONSTRAINT event_position_check CHECK (("position" > 0))
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_log; Owner: -
--

CREATE TABLE pawl_log.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: kysely_migration_lock; Type: TABLE; Schema: pawl_log; Owner: -
--

CREATE TABLE pawl_log.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);


--
-- Name: device_branch; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.device_branch (
    hardware text NOT NULL COLLATE pg_catalog."C",
    deviceid text NOT NULL COLLATE pg_catalog."C",
    branch text NOT NULL
);


--
-- Name: ever_halted; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.ever_halted (
    hardware text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: firmware; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.firmware (
    version_seq bigint NOT NULL,
    firmware jsonb NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: kysely_migration_lock; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);


--
-- Name: open_plan; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.open_plan (
    rollout_id bigint NOT NULL
);


--
-- Name: projected; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.projected (
    "position" bigint NOT NULL
);


--
-- Name: rollout; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.rollout (
    id bigint NOT NULL,
    hardware text NOT NULL,
    slot text NOT NULL,
    branch text NOT NULL,
    version_seq bigint NOT NULL,
    seed text NOT NULL,
    stepping_stone boolean NOT NULL
);


--
-- Name: rollout_history; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.rollout_history (
    "position" bigint NOT NULL,
    rollout_id bigint NOT NULL,
    percent smallint NOT NULL,
    status text NOT NULL,
    created_at bigint NOT NULL,
    created_by text NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: kysely_migration_lock; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);


--
-- Name: projected; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.projected (
    "position" bigint NOT NULL
);


--
-- Name: upload; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.upload (
    id text NOT NULL,
    "position" bigint NOT NULL,
    hardware text NOT NULL,
    slot text NOT NULL,
    version text NOT NULL,
    epoch integer NOT NULL,
    created_at bigint NOT NULL,
    created_by text NOT NULL,
    status text NOT NULL,
    image_key text
);


--
-- Name: upload_part; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.upload_part (
    upload_id text NOT NULL,
    part integer NOT NULL,
    content_size bigint NOT NULL,
    content_md5 text NOT NULL
);


--
-- Data for Name: firmware; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.firmware (version_seq, id, hardware, slot, version, epoch, content_size, content_md5, content_sha256, image_key, created_at, created_by, signature) FROM stdin;
2	0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99	board	rootfs	1.0	0	12	10d515a57272bed3c5bc85851245f33f	20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7	images/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.a98ff63e85258342	1797818687694	admin	\N
3	237486b9-0038-4246-9e08-5a47e3822dba	board	rootfs	2.0+rc1	1	16	faa3932c2af3acc66864acf6bae28c2c	c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc	images/237486b9-0038-4246-9e08-5a47e3822dba.5bfc93b36aa9f785	1797818689069	admin	\N
4	365c0118-80e8-4e6b-9279-d1d407c0693f	board	rootfs	3.0	1	12	71b03ecf10dda198f47f56fc008aa95a	13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7	images/365c0118-80e8-4e6b-9279-d1d407c0693f.baec680634b931a5	1797818692072	admin	\N
5	2eb59f92-114b-4f2f-95fc-e5a15b6b2c00	board	appfs	a1	0	11	e76f1b6c3d2d4e7c6d084224ed57e96d	0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2	images/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.78b32d69af817457	1797818693417	admin	\N
6	58b8ecb3-c0de-4985-be00-0350980f8b93	board	rootfs	4.0	1	12	4dc8c8aaeee799fa7045c84a72c146d8	f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de	images/58b8ecb3-c0de-4985-be00-0350980f8b93.0ffc741bb6cda074	1797818694635	admin	\N
7	cb766736-6a5c-4295-9d53-2126f21ef2d1	signed-board	rootfs	1.0	0	14	553ac28ff237ad378f243398f17d500c	d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d	images/cb766736-6a5c-4295-9d53-2126f21ef2d1.22092c4be585af5a	1797818706606	admin	{"signed_by": "acde771c95e186f6", "manifest_sha256": "f6ed0023a361c9eae0f1a5b621431e984696bb26b5a0bb277876781a16cd9ed6"}
\.


--
-- Data for Name: hardware; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.hardware (hardware, attrs, created_at, created_by, manifest_keys, vendor) FROM stdin;
board	{"soc": "rk3328", "ram_mb": 1024}	1797818684308	admin	{}	\N
signed-board	{}	1797818695800	admin	{acde771c95e186f6}	example.com
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-21T02:04:41.606Z
001-catalog	2026-12-21T02:04:41.644Z
002-manifests	2026-12-21T02:04:41.657Z
\.


--
-- Data for Name: kysely_migration_lock; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.kysely_migration_lock (id, is_locked) FROM stdin;
migration_lock	0
\.


--
-- Data for Name: projected; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.projected ("position") FROM stdin;
80
\.


--
-- Data for Name: attempt; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.attempt (rollout_id, deviceid, stage, reason, detail, instance, seq, heard_at) FROM stdin;
1	sound	updated			a	1	1797818714641
1	broken	failed	BOOT_FAILED	It fell back.	a	1	1797818715739
\.


--
-- Data for Name: device; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.device (hardware, deviceid, lot, record, tags) FROM stdin;
board	sound	0.14443193	{"slots": {"rootfs": {"flips": 0, "report": {"at": 1797818714641, "seq": 1, "state": "UPDATED", "version": "1.0", "instance": "a"}, "installed": "0.9", "installed_at": 1797818714168}}, "key_id": "a96a7e22", "instance": "a", "last_seen": 1797818714641}	{"runs 0.9","key a96a7e22"}
board	broken	0.50715226	{"slots": {"rootfs": {"flips": 0, "report": {"at": 1797818715739, "seq": 1, "state": "FAILED", "failure": {"detail": "It fell back.", "reason": "BOOT_FAILED"}, "version": "1.0", "instance": "a"}, "installed": "0.9", "installed_at": 1797818714869}}, "key_id": "a96a7e22", "instance": "a", "last_seen": 1797818715739}	{"runs 0.9","key a96a7e22"}
\.


--
-- Data for Name: heard; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.heard (hardware, first, last) FROM stdin;
board	1797818714196	1797818715739
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.kysely_migration (name, "timestamp") FROM stdin;
001-fleet	2026-12-21T02:04:41.987Z
\.


--
-- Data for Name: kysely_migration_lock; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.kysely_migration_lock (id, is_locked) FROM stdin;
migration_lock	0
\.


--
-- Data for Name: stage_count; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.stage_count (rollout_id, stage, reason, devices) FROM stdin;
1	updated		1
1	failed	BOOT_FAILED	1
\.


--
-- Data for Name: version_count; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.version_count (hardware, slot, version, devices) FROM stdin;
board	rootfs	0.9	2
\.


--
-- Data for Name: consumer; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.consumer (name, "position") FROM stdin;
catalog	80
rollout-planner	80
upload	80
\.


--
-- Data for Name: event; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.event ("position", id, stream, type, schema_version, "time", actor, data, hash) FROM stdin;
1	3c7ab0b7-01e8-428b-982e-b5883badbe8b	hardware/board	hardware.created	1	2026-12-21 02:04:44.308+00	admin	{"attrs": {"soc": "rk3328", "ram_mb": 1024}, "hardware": "board"}	eb5f0cd60cb26320575151963186207abfedf20bb432a4b42dc0a67b024a2b11
2	d5e6f54a-c497-466f-8664-cb44bbab9902	branches	branch.created	1	2026-12-21 02:04:44.543+00	admin	{"branch": "beta"}	d65c360183a80f83ac4479a18bcab9dae87f8ca70a6e7c8906363ef739c523eb
3	ca5075c1-fb25-48f4-bb86-bbca33a2cab7	firmware/board/rootfs/0.9	upload.started	1	2026-12-21 02:04:44.858+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "upload_id": "444b8b98-831f-41a4-85fb-cc11c38cfbf7"}	bcffc273bfcd00478ab7d6b3e322e18b8e43535c56bccfdada873e7c696aa16c
4	839ea1af-5857-49be-bf72-4e8292421e5a	parts/444b8b98-831f-41a4-85fb-cc11c38cfbf7	upload.part_added	1	2026-12-21 02:04:45.609+00	admin	{"part": 1, "part_key": "parts/444b8b98-831f-41a4-85fb-cc11c38cfbf7.1.8fef2301deecc561", "upload_id": "444b8b98-831f-41a4-85fb-cc11c38cfbf7", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "content_size": 12, "content_crc32": 997501761}	69cf111130be45573883c2e34776e855b204ad7eeb83bbc48c2ec07675caaa45
5	1149f921-d5f0-43d4-8d12-9af71ff10aa9	firmware/board/rootfs/0.9	upload.completed	1	2026-12-21 02:04:46.017+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "image_key": "images/444b8b98-831f-41a4-85fb-cc11c38cfbf7.202efb353d299dfe", "upload_id": "444b8b98-831f-41a4-85fb-cc11c38cfbf7", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "content_size": 12, "content_sha256": "e12533ecb77c7ab1c3c5fb900734865064bc36f804796dde6607540b8fcfe166"}	a86b3d3725479980bef322f9b5bb2fa7dac38f78bda6ae544ae5e294f3ba6799
6	d804b741-61ce-46ce-8682-7277acab4aa0	firmware/board/rootfs/0.9	firmware.registered	1	2026-12-21 02:04:46.367+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "image_key": "images/444b8b98-831f-41a4-85fb-cc11c38cfbf7.202efb353d299dfe", "upload_id": "444b8b98-831f-41a4-85fb-cc11c38cfbf7", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "version_seq": 1, "content_size": 12, "content_sha256": "e12533ecb77c7ab1c3c5fb900734865064bc36f804796dde6607540b8fcfe166"}	65f3b76b8c3bd992fb8521b4a84f7b251ecd29c1f303328595744bfe3731fb7b
7	e50200dd-4ade-4069-87de-71bda1b29bf3	firmware/board/rootfs/0.9	firmware.deleted	1	2026-12-21 02:04:46.642+00	admin	{"slot": "rootfs", "version": "0.9", "hardware": "board", "upload_id": "444b8b98-831f-41a4-85fb-cc11c38cfbf7", "version_seq": 1}	5dc68230cb25489fec34dd7b84b92d66d4aa6722b87bbecd566eb7f98af72c4c
8	a1ef7e2d-ea8c-4468-a045-69f35a33864b	firmware/board/rootfs/unfinished	upload.started	1	2026-12-21 02:04:46.708+00	admin	{"slot": "rootfs", "epoch": 0, "version": "unfinished", "hardware": "board", "upload_id": "c0abc07a-e3a5-45ae-bddb-52993a137833"}	e02b72de42081a1a1d07a41da9c38261323f1937ff076129c37a1553636d6b6d
9	96d7f8c8-b9b9-47a2-a44c-d27cdc1f1f06	parts/c0abc07a-e3a5-45ae-bddb-52993a137833	upload.part_added	1	2026-12-21 02:04:46.939+00	admin	{"part": 1, "part_key": "parts/c0abc07a-e3a5-45ae-bddb-52993a137833.1.8d62e43dd5238365", "upload_id": "c0abc07a-e3a5-45ae-bddb-52993a137833", "content_md5": "abcdf51414383cb4ddb47c092f585c46", "content_size": 8, "content_crc32": 1188250865}	12e42748c0aadcdb53d6938c25a2e55873b9a38b8796ec5d6613d2485446f67f
10	a3547dd8-0bef-4473-92a9-565ad14c6be0	parts/c0abc07a-e3a5-45ae-bddb-52993a137833	upload.part_added	1	2026-12-21 02:04:46.953+00	admin	{"part": 2, "part_key": "parts/c0abc07a-e3a5-45ae-bddb-52993a137833.2.6b12bdacf23bb645", "upload_id": "c0abc07a-e3a5-45ae-bddb-52993a137833", "content_md5": "b32d73e56ec99bc5ec8f83871cde708a", "content_size": 7, "content_crc32": 2636723256}	db36ef3a28cc58a90f87229576120d0fbff8ac202dee3132e96dfcac5677743a
11	74ce4de9-6e7f-4326-a329-f5473bf5bc68	firmware/board/rootfs/unfinished	upload.deleted	1	2026-12-21 02:04:47.05+00	admin	{"slot": "rootfs", "reason": "requested", "version": "unfinished", "hardware": "board", "upload_id": "c0abc07a-e3a5-45ae-bddb-52993a137833"}	efd169b2264b902fc626a3c5e0f20430ef2ff4710629ef26f69c58324e2cf574
12	248f7e73-06a8-491a-9700-42c0b467add0	firmware/board/rootfs/1.0	upload.started	1	2026-12-21 02:04:47.097+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "upload_id": "0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99"}	58484c189500c4adc4f9421901b82c573e49626d6222e2ed39f0c610cecb4aa4
13	00ffa215-ed23-45cd-9701-9b6429acd82b	parts/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99	upload.part_added	1	2026-12-21 02:04:47.261+00	admin	{"part": 1, "part_key": "parts/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.1.d18ad62ae4c592a7", "upload_id": "0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_crc32": 1131051474}	1a5b01a8e9c2323ac3209c8575fe6bf486a324c0dad6af3e61b76a7c588ded55
14	0bcfbb82-a049-4cfb-9110-dff0a622de49	firmware/board/rootfs/1.0	upload.completed	1	2026-12-21 02:04:47.565+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.a98ff63e85258342", "upload_id": "0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	99e83a9d3ab06232709b04443d94749a95a6d7d212186d0a116335ffc5f17159
15	09ce5552-1fed-4acc-8d36-038944e72567	firmware/board/rootfs/1.0	firmware.registered	1	2026-12-21 02:04:47.694+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.a98ff63e85258342", "upload_id": "0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 2, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	008b53200bae73f228fd611170461f42c06b26bbc496a4a5abd1a29a9d8c632d
16	ca201cb2-a640-4207-b036-cf55891fe3dd	rollouts/board/rootfs/stable	rollout.created	1	2026-12-21 02:04:47.83+00	admin	{"seed": "03d46772910ca756", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "1.0", "hardware": "board", "rollout_id": 1, "version_seq": 2, "stepping_stone": true}	adf9f4bf56adb3c4f5b6dadcf03aab4ddbbed0636954216e13d277283718ed7f
17	2b1745f3-f6a5-4551-9e6c-1794328ad6a1	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-21 02:04:47.936+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "1.0", "hardware": "board", "rollout_id": 1}	df58ff9fcd321648b8110f5eab71b8c04d085ed203cda82f1f397626c56cf642
18	e128c5a9-7b46-423d-91ab-6691d53d9d04	firmware/board/rootfs/2.0+rc1	upload.started	1	2026-12-21 02:04:48.206+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "upload_id": "237486b9-0038-4246-9e08-5a47e3822dba"}	ec257063cbe7238fe70b1684177bc49a95ec47c72b47dfe0c0ed0e9a3c8214dc
19	ffa030cb-75bf-48e8-8db4-858a1a184a13	parts/237486b9-0038-4246-9e08-5a47e3822dba	upload.part_added	1	2026-12-21 02:04:48.413+00	admin	{"part": 1, "part_key": "parts/237486b9-0038-4246-9e08-5a47e3822dba.1.cb96f5b69fd2ef74", "upload_id": "237486b9-0038-4246-9e08-5a47e3822dba", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "content_size": 16, "content_crc32": 2287917076}	7236de1d131e73163cf667d1dfe0e220b6ed9db73894d03cfef215dbd7cae451
20	fca66bd1-9030-4de2-8621-06d8e084b308	firmware/board/rootfs/2.0+rc1	upload.completed	1	2026-12-21 02:04:48.832+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/237486b9-0038-4246-9e08-5a47e3822dba.5bfc93b36aa9f785", "upload_id": "237486b9-0038-4246-9e08-5a47e3822dba", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}	5fededf6bed7d787346dc5aaa3be04a8fab9a79ee14a3b42649ccbc363a87762
22	84de005d-4aa1-4091-a0eb-98a9c03603a8	rollouts/board/rootfs/stable	rollout.created	1	2026-12-21 02:04:49.361+00	admin	{"seed": "2e3e7459ee6cce13", "slot": "rootfs", "epoch": 1, "branch": "stable", "version": "2.0+rc1", "hardware": "board", "rollout_id": 2, "version_seq": 3, "stepping_stone": false}	0a980db9ba8975ae11c47741124f678027f7c84cbb6bd309206cd640cc6e4ddb
24	8174640f-ecad-437c-bb86-045c6d64a783	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-21 02:04:50+00	pawl	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "evidence": {"failed": 0, "silent": 0, "offered": 0, "p_value": 1, "updated": 0, "eligible": 0, "failures": 0, "heard_ms": 0, "in_trial": 0, "downloading": 0, "max_failure_rate": 0.02}, "hardware": "board", "rollout_id": 2}	f49138dc5f9f30a8059f0cd7973284b88857be7bfb47f923c7847bef958f45ae
32	15971141-ae77-409f-bd13-4b61446e4c2c	firmware/board/rootfs/3.0	firmware.registered	1	2026-12-21 02:04:52.072+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/365c0118-80e8-4e6b-9279-d1d407c0693f.baec680634b931a5", "upload_id": "365c0118-80e8-4e6b-9279-d1d407c0693f", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 4, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	ef656894a62e35e413bd1eab61cf264e0ba89c72ab6c7ee85aa836d7e68f6f5c
44	4d30bced-57bc-44c2-972e-7cef6ac72c48	firmware/board/rootfs/4.0	upload.completed	1	2026-12-21 02:04:54.496+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/58b8ecb3-c0de-4985-be00-0350980f8b93.0ffc741bb6cda074", "upload_id": "58b8ecb3-c0de-4985-be00-0350980f8b93", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}	67283203108b5a156c81c7e3a85a1bab2981fe536bca0333a2e51f2e6fd21388
21	6e59d374-02ac-41a4-9339-3bff0aad1d6c	firmware/board/rootfs/2.0+rc1	firmware.registered	1	2026-12-21 02:04:49.069+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/237486b9-0038-4246-9e08-5a47e3822dba.5bfc93b36aa9f785", "upload_id": "237486b9-0038-4246-9e08-5a47e3822dba", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "version_seq": 3, "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}	f94111be642856e2bcd2bf7807e94bc9bc91afe0a5ce6476a838b8ebf1a52830
25	3f4a8e36-a591-439e-9861-d649eb13a6b8	rollouts/board/rootfs/stable	plan.cancelled	1	2026-12-21 02:04:50.254+00	admin	{"slot": "rootfs", "branch": "stable", "reason": "requested", "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	ff9b3e5f37db0952bebb21453f43e0f169f3d94541a48eaf5af052441663dc55
26	8ad297f8-d554-4928-8b52-09c2779811bd	rollouts/board/rootfs/stable	rollout.paused	1	2026-12-21 02:04:50.547+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	c654bbd12b3e6084a62f7de1e9571f3c104d9238e46c53f0be25cc2bc9f079c1
30	5a2aa43e-6d76-4237-91a3-6b76f0035e6a	parts/365c0118-80e8-4e6b-9279-d1d407c0693f	upload.part_added	1	2026-12-21 02:04:51.378+00	admin	{"part": 1, "part_key": "parts/365c0118-80e8-4e6b-9279-d1d407c0693f.1.9becb29a70460ae0", "upload_id": "365c0118-80e8-4e6b-9279-d1d407c0693f", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_crc32": 1089383868}	30a443187a6eba0551e3b81ddb1cdbb9f4f362c0748536c977d6600f989a997c
41	d2405b8e-36c1-4399-9883-f226949267d5	rollouts/board/appfs/stable	plan.set	1	2026-12-21 02:04:53.759+00	admin	{"slot": "appfs", "branch": "stable", "version": "a1", "hardware": "board", "settings": {"hours": "Mon-Fri 09:00-17:00", "steps": [1, 10, 50, 100], "soak_ms": 3600000, "start_at": 16725225600000, "timezone": "Europe/Berlin", "silence_ms": 3600000, "max_failure_rate": 0.02}, "rollout_id": 4}	ec9fe601e5a474d6ac80ea4172183a567c094737535f1294d4889943b71825a2
42	cdbe9076-edbc-4933-bf6e-72f23ba3ae5a	firmware/board/rootfs/4.0	upload.started	1	2026-12-21 02:04:53.985+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "upload_id": "58b8ecb3-c0de-4985-be00-0350980f8b93"}	080dc502b81cad9eb1ed3369ab77b29f7aa6bd0d88b5fb5219aa7511ee4baa96
46	ce5b4fc8-37a3-4032-96a1-47faa0b7412d	rollouts/board/rootfs/beta	rollout.created	1	2026-12-21 02:04:54.845+00	admin	{"seed": "80a90fe16a597dd5", "slot": "rootfs", "epoch": 1, "branch": "beta", "version": "4.0", "hardware": "board", "rollout_id": 5, "version_seq": 6, "stepping_stone": false}	51491c4d0433ee18e06fdeb44b0825a7bc1d4afeef6a42df4ff2ead3f180d4df
47	683c4b4c-19d3-432a-a5d9-095b84924fb3	rollouts/board/rootfs/beta	rollout.expanded	1	2026-12-21 02:04:55.027+00	admin	{"slot": "rootfs", "branch": "beta", "percent": 100, "version": "4.0", "hardware": "board", "rollout_id": 5}	6c99f42d476b6d0cf7160a28c9786cdbf21003d02391132c0e32c3b84eb9ec1b
50	90fdd169-bfe5-48f1-bdaa-a042fff9ce77	halts/board	halt.declared	1	2026-12-21 02:04:55.464+00	admin	{"branch": "beta", "reason": "boot loops", "hardware": "board"}	863b647e6e4104bb9cd49543e3c977cb8352c5e861ceaef96441158f358d6510
52	4635a16d-da76-4b6d-895d-d9f4505edaa0	hardware/signed-board	hardware.manifests_required	1	2026-12-21 02:04:59.437+00	admin	{"keys": [{"key_id": "acde771c95e186f6", "public_key": "-----BEGIN PUBLIC KEY-----\\nMCowBQYDK2VwAyEAZHOjCmiJUXCuNq9t9IrSARIsh9arcdLlvHJ54lc2e18=\\n-----END PUBLIC KEY-----\\n"}], "vendor": "example.com", "hardware": "signed-board"}	251646e2ca3ffa12cceecd75d499368477afe4cb37f0946ca2a77ffcc548fa52
54	2df93a08-fc77-4020-b33a-8f9816d2f421	parts/cb766736-6a5c-4295-9d53-2126f21ef2d1	upload.part_added	1	2026-12-21 02:05:06.234+00	admin	{"part": 1, "part_key": "parts/cb766736-6a5c-4295-9d53-2126f21ef2d1.1.e118f682c203c857", "upload_id": "cb766736-6a5c-4295-9d53-2126f21ef2d1", "content_md5": "553ac28ff237ad378f243398f17d500c", "content_size": 14, "content_crc32": 1333908150}	d890a1e4f90c73ce365e00a2d39abbbe7bfb9d559275b793b07098a8200ffde6
61	ab980f94-f31b-4aa7-8a30-7e88403bae6e	fleet-keys	fleet_key.adopted	1	2026-12-21 02:05:08.681+00	admin	{"key_id": "83ad77f9"}	d631756d5b7f7f1463fa881a1cd7c0881a807047c1dc0094b3d385daede6927f
62	dc8346f3-f697-40bc-8809-789175196306	fleet-keys	fleet_key.retired	1	2026-12-21 02:05:08.681+00	admin	{"key_id": "3899b208", "accepted_until": 1797818708615}	668d163d2fe30eb499799d2fcab060f75307a87c5a66a0ff0ada68ead27ae431
66	801c6108-377a-49c2-a558-45c8b8a7b6cf	devices/board	branch.device_removed	1	2026-12-21 02:05:10.145+00	admin	{"deviceid": "007", "hardware": "board"}	1372a76e41425a2d0bd52b22fdca2d816cacb403945afc6077bf9a529c467a4c
69	310180ab-c641-4fef-8058-3795d6fd6e68	blocks/board	device.unblocked	1	2026-12-21 02:05:10.862+00	admin	{"deviceid": "007", "hardware": "board"}	1b2774b8ff7ba74d9dd6408abdcc6fa1209bf3d16b1e1746b996a896f471c3b5
73	3fc79d0d-a481-49f5-bf49-dcaf967a4dac	access	access.revoked	1	2026-12-21 02:05:11.68+00	admin	{"role": "uploader", "user": "ci"}	ed4fa4ef89eb375ad6d66f474ce40d65e393583baf798a0249aee50107cb9d15
78	20e527ce-cd2f-493c-a390-7e073a44c3f6	logins/1e490b5e3eb5ee27	login.ended	1	2026-12-21 02:05:13.429+00	admin	{"user": "admin", "login_id": "1e490b5e3eb5ee27"}	d7eac4cd2f4a58e81e0466ef7e57df7a4bb29bba9d06be9f331aa332acd12bea
23	714bd61c-1c24-4b63-ae34-3da68b44c363	rollouts/board/rootfs/stable	plan.set	1	2026-12-21 02:04:49.535+00	admin	{"slot": "rootfs", "branch": "stable", "version": "2.0+rc1", "hardware": "board", "settings": {"steps": [10, 50], "soak_ms": 3600000, "timezone": "UTC", "silence_ms": 3600000, "max_failure_rate": 0.02}, "rollout_id": 2}	e6d1f12e8c89ce34317d93a348394f703622489564d3a2797f29c3369db07ffb
27	fb0f88b1-fb2f-4e52-85be-2a7fa16f86fa	rollouts/board/rootfs/stable	rollout.resumed	1	2026-12-21 02:04:50.71+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	70d72f55fdcb4a40309ccc4285ad8da8390d9f53de7b7c0ff9c11539dbd55c15
34	5bdbc6c7-84af-4eaa-8001-2e3efb4076cd	rollouts/board/rootfs/testing	rollout.expanded	1	2026-12-21 02:04:52.626+00	admin	{"slot": "rootfs", "branch": "testing", "percent": 100, "version": "3.0", "hardware": "board", "rollout_id": 3}	39bc030772dc625f7ca54aeb2f3cccf1df369e781946d10e6b2d5f3cf4064e9f
35	12e7234d-1c6c-44cf-bfa8-ecdd38a21bda	rollouts/board/rootfs/testing	rollout.paused	1	2026-12-21 02:04:52.737+00	admin	{"slot": "rootfs", "branch": "testing", "percent": 100, "version": "3.0", "hardware": "board", "rollout_id": 3}	f92019f4d8f5c89dc6a79555849bf99bed9d31cf5e24ef0106aecf5fc0029372
38	c14bd11c-a8e2-4338-b296-c9ba7e8fd494	firmware/board/appfs/a1	upload.completed	1	2026-12-21 02:04:53.195+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.78b32d69af817457", "upload_id": "2eb59f92-114b-4f2f-95fc-e5a15b6b2c00", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}	8bc18109b0b5e8d723873fa51883f6eb46aaacd06401a9449357ecad6e1d783f
39	e44750c9-c9fa-4544-aff0-a1a9ac6e0402	firmware/board/appfs/a1	firmware.registered	1	2026-12-21 02:04:53.417+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.78b32d69af817457", "upload_id": "2eb59f92-114b-4f2f-95fc-e5a15b6b2c00", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "version_seq": 5, "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}	38124b18feda451b4b4ec9cf5221d15320925ad61cc4dd2951896cc2e7245dd6
43	4dc218d2-ba24-4b20-82af-bb66253ff127	parts/58b8ecb3-c0de-4985-be00-0350980f8b93	upload.part_added	1	2026-12-21 02:04:54.147+00	admin	{"part": 1, "part_key": "parts/58b8ecb3-c0de-4985-be00-0350980f8b93.1.7a956cc254b3b104", "upload_id": "58b8ecb3-c0de-4985-be00-0350980f8b93", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "content_size": 12, "content_crc32": 1168227129}	0f1bbde2f1b8c0df916c03e3436eeec30c6a58ff650dbb70e56cada212d43cd9
49	5c588d33-b1ad-459d-9604-a4fc6e034deb	halts/board	halt.released	1	2026-12-21 02:04:55.312+00	admin	{"hardware": "board"}	5d1ebe0d67e068e69701e03d5f25f56a8a7d5835c5d3ddf5f1d2f3f294d2004b
51	34a39a66-ed57-44f6-a460-10fdcd9cd374	hardware/signed-board	hardware.created	1	2026-12-21 02:04:55.8+00	admin	{"attrs": {}, "hardware": "signed-board"}	933165bbacd64d6567f7e7eb98f4d8b918c67b6a95dd45eb1e2fa1f109199fb1
56	58c8c7ec-aba7-4840-b3c3-6ea57cbe11f1	firmware/signed-board/rootfs/1.0	firmware.registered	1	2026-12-21 02:05:06.606+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/cb766736-6a5c-4295-9d53-2126f21ef2d1.22092c4be585af5a", "upload_id": "cb766736-6a5c-4295-9d53-2126f21ef2d1", "content_md5": "553ac28ff237ad378f243398f17d500c", "version_seq": 7, "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d"}	ed166e66832ed4677611f88094aba4b9dd7bb8fa69ffba1202ffe94a28f8b54e
59	5a9dc1a4-c29c-412d-ba74-4e6ebea00366	rollouts/signed-board/rootfs/stable	rollout.expanded	1	2026-12-21 02:05:07.83+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "1.0", "hardware": "signed-board", "rollout_id": 6}	763ff583c04f657c3b6b7b3de1d5052f804ea1a1b6aae26e488efbc8a53ea2f1
60	4cd9bf10-4f2a-40c5-ade9-5afdf0705f25	fleet-keys	fleet_key.adopted	1	2026-12-21 02:05:08.159+00	admin	{"key_id": "3899b208"}	02a4b16d2ec3ccda0cb13255c48ebeb83947fb0f478545aaa1712cf49b33f857
79	a79dc292-68fd-4934-a5c7-38f2a8f34750	access	token.created	1	2026-12-21 02:05:13.517+00	admin	{"user": "ci", "digest": "ea3c536442d59b0a8376166ae9656413377e3c0c6eee453aaee7543c9be04db0", "token_id": "7b44696dd304e00e", "expires_at": 1805594713471}	fc4f7e13d30123e05a95eac67c1e0ec84d78027f69be975caf1cac7bc4493adf
28	d6327c8b-50f5-4e65-8778-faf1b32e24c9	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-21 02:04:50.923+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 50, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	e49839e4a1b1530d4c911c4446aa4107ebb3eb98a6c6e0b6ae612e7547c32b6b
29	71c788dd-7d2f-487b-82b2-4b1d04a194aa	firmware/board/rootfs/3.0	upload.started	1	2026-12-21 02:04:51.194+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "upload_id": "365c0118-80e8-4e6b-9279-d1d407c0693f"}	dd53b38a195b04fcfe94c80c1e255b152df3e1951287880941940924ec90b74c
31	426fd5f2-1e90-4bb1-99b8-9647e2e60e0e	firmware/board/rootfs/3.0	upload.completed	1	2026-12-21 02:04:51.718+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/365c0118-80e8-4e6b-9279-d1d407c0693f.baec680634b931a5", "upload_id": "365c0118-80e8-4e6b-9279-d1d407c0693f", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	170db45019c3b1db5a0971b0db8514ccf8f198538d2130e902592833faeca5c4
33	438beb60-64e8-4726-8fc6-eed386c0badd	rollouts/board/rootfs/testing	rollout.created	1	2026-12-21 02:04:52.52+00	admin	{"seed": "ac74d888baf7a922", "slot": "rootfs", "epoch": 1, "branch": "testing", "version": "3.0", "hardware": "board", "rollout_id": 3, "version_seq": 4, "stepping_stone": false}	d7f2b66360ecd59f2d119d10be8d485501845d403db8c4095955e24c1db068a2
36	3bf5aec9-4e55-4f2a-aae3-b7dbf1774294	firmware/board/appfs/a1	upload.started	1	2026-12-21 02:04:52.823+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "upload_id": "2eb59f92-114b-4f2f-95fc-e5a15b6b2c00"}	bf6eceb395bcd5c48a8512b7d89301ad59921ff79ef8be6004e42a9dc08c6431
37	4077287c-8cdc-4212-b07a-f9ff8566cca1	parts/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00	upload.part_added	1	2026-12-21 02:04:53.051+00	admin	{"part": 1, "part_key": "parts/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.1.6ff4d208b9ec9789", "upload_id": "2eb59f92-114b-4f2f-95fc-e5a15b6b2c00", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "content_size": 11, "content_crc32": 994679007}	81970312c06f20f5fea10eebb4e77c06068790ca640d7bd74cd5346dfbdac2b2
40	10d50be3-1891-48db-aa5b-c9af4b6a2727	rollouts/board/appfs/stable	rollout.created	1	2026-12-21 02:04:53.594+00	admin	{"seed": "ad9bdd0af5e03f20", "slot": "appfs", "epoch": 0, "branch": "stable", "version": "a1", "hardware": "board", "rollout_id": 4, "version_seq": 5, "stepping_stone": false}	33804e798e83b32d158a849b37dfc89dc568096eaddd907db2f5942764eeee72
45	895265ae-17a1-4b6a-9c98-54245b35dd04	firmware/board/rootfs/4.0	firmware.registered	1	2026-12-21 02:04:54.635+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/58b8ecb3-c0de-4985-be00-0350980f8b93.0ffc741bb6cda074", "upload_id": "58b8ecb3-c0de-4985-be00-0350980f8b93", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "version_seq": 6, "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}	e5d52511aba6caefd9e191ff37dab14b029b4eb56725a8017b8752190692e8c4
48	2d007b05-c455-42d2-908b-44c47b94fa07	halts/board	halt.declared	1	2026-12-21 02:04:55.191+00	admin	{"hardware": "board"}	cb5b7078cb105f235a3c376fc3435ead26ed8dbc10bdd1d587173fb29805d614
53	939668fe-c115-4715-9203-df61d7cd7ed4	firmware/signed-board/rootfs/1.0	upload.started	1	2026-12-21 02:05:05.801+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "upload_id": "cb766736-6a5c-4295-9d53-2126f21ef2d1"}	44cfc5680788e348dc8190f5e985092e6a1e9cfe01ebf3d3e1fad28fb02fffe3
55	095efef6-8e38-410d-81b8-ebf0ddba7b11	firmware/signed-board/rootfs/1.0	upload.completed	1	2026-12-21 02:05:06.391+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/cb766736-6a5c-4295-9d53-2126f21ef2d1.22092c4be585af5a", "upload_id": "cb766736-6a5c-4295-9d53-2126f21ef2d1", "content_md5": "553ac28ff237ad378f243398f17d500c", "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d"}	93c041618faa85dc972f41ff5a2b2195b59ee4195ab8d7d36d2bdfdc0c4433e0
57	aefb6234-64f8-4370-92d7-7df4e713fd07	firmware/signed-board/rootfs/1.0	firmware.manifest_attached	1	2026-12-21 02:05:07.068+00	admin	{"slot": "rootfs", "version": "1.0", "hardware": "signed-board", "manifest": "2GuiAlh9glgkgi9YIEzDJ5dcvhTcYXEhSj9sPtr00nwRefWjldMPKfMXhcJyWFTShE2iAScESKzedxyV4Yb2oPZYQF+7rLNtSfVvNw5FbrvnyfatIDbNLLZ80X6q+uv5LEdI9ii94dz5uVwDt14G2HHktZL1r716jYD5oVjk6ry3VwgDWLqmAQECBwNYYqICgYFGcm9vdGZzBFhUhhSkAVDPv/DRk3VWhZaMSM6LFa4XAlCmx/IXVd9QypOixSzPV+XkA1gkgi9YINC/C7Xj5EgIp/KvjauPqskYViLU8z3ilm0S0/g2AMdtDg4BDwIPB0OCAw8UU4YUoRVqcGF3bDppbWFnZRUCAw8XWDOhYmVuoYFGcm9vdGZzpANrZXhhbXBsZS5jb20EbHNpZ25lZC1ib2FyZAZjMS4wOQEAYTA=", "signed_by": "acde771c95e186f6", "upload_id": "cb766736-6a5c-4295-9d53-2126f21ef2d1", "version_seq": 7, "manifest_sha256": "f6ed0023a361c9eae0f1a5b621431e984696bb26b5a0bb277876781a16cd9ed6"}	de1cd92c8698b985193c8361842a085d1405328f39bc5b506a2c1ba873f800c1
58	677fa2a8-cb53-4f6b-9cca-18ae47b3fc7b	rollouts/signed-board/rootfs/stable	rollout.created	1	2026-12-21 02:05:07.544+00	admin	{"seed": "39ba19e18a4b7c69", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "1.0", "hardware": "signed-board", "rollout_id": 6, "version_seq": 7, "stepping_stone": false}	e810134175a92202d737ba6f834c1c2c68afded74da80a6c9fdbaedaac13768c
63	bb5de18c-7ed4-496f-878a-f4285c6c727b	fleet-keys	fleet_key.adopted	1	2026-12-21 02:05:09.163+00	admin	{"key_id": "a96a7e22"}	2d95ad12a0180c0be4dede70ef0cf3ef54262d0c612fab3b1d47a47ef644a2b6
64	216a04dd-73d0-480b-8dbe-d8c53327eafd	devices/board	branch.devices_added	1	2026-12-21 02:05:09.397+00	admin	{"branch": "testing", "hardware": "board", "deviceids": ["kök-1", "007"]}	3529b5f238a2c837a5241fc42e3ef90dc23c36c8a43176d624f3b878c8dece18
65	42e94936-af98-45e8-beba-aaac4afbb9da	devices/board	branch.devices_added	1	2026-12-21 02:05:09.687+00	admin	{"branch": "beta", "hardware": "board", "deviceids": ["unit*7"]}	97f6b8d6276a898e88f6a20baa80ee539b01fec5388115fc8eb9c277f0ecfc2f
67	a5de0b4e-f1dd-463b-b8ea-8c8aa8ebc621	blocks/board	device.blocked	1	2026-12-21 02:05:10.379+00	admin	{"deviceid": "stolen", "hardware": "board"}	1586c7365d77c3b25816ced86504d1c569ffbb0e99779140938f99dbc89b9516
68	3188ab58-452b-4aeb-ba13-cf614ef38e9a	blocks/board	device.blocked	1	2026-12-21 02:05:10.521+00	admin	{"deviceid": "007", "hardware": "board"}	7c6f4b59dee42eea849944e0fe14b61826a4b5a3611f34fbac5ea807d384a13e
70	939ac0d7-2f3f-4388-a44d-115ce6ed985a	access	access.granted	1	2026-12-21 02:05:11.28+00	admin	{"role": "releaser", "user": "ada", "branch": "testing", "hardware": "board"}	806e179e9d2a110bcdbc0a93436bb50ed8538f363bfcd5c0b1c36e4aa7cbe49c
71	6dadc490-2c88-4f25-897c-497a96d16efe	access	access.granted	1	2026-12-21 02:05:11.435+00	admin	{"role": "viewer", "group": "support"}	abbafa15ebbf5e811ba05b46e53d11f22a858e96083e9387df50839191488547
72	31f870ee-d854-4895-a590-4547ae15ae42	access	access.granted	1	2026-12-21 02:05:11.569+00	admin	{"role": "uploader", "user": "ci"}	492b4704299507aa32fb1a92dba17c18148bc12620bf5e85a81edf2796a4b0a7
74	33dde55b-cd10-4386-916d-7d50fd1ccba6	access	ssh_key.added	1	2026-12-21 02:05:12.283+00	admin	{"user": "ada", "comment": "a laptop", "public_key": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIO+nXq4lc0158L8/a//dtccjaSGl/SQdt5ip+qtO51PW", "fingerprint": "SHA256:sAzHWN5lpxKG//J7EQl6VE/sp5TAZtosXE7OfVD8Nf0"}	1ce0209e7e7ee29f71fa75d3c1c7e269cd7d3add83d097a2fc283ace2e4262c1
75	1f1b32d6-b218-4c22-bfed-5063be0c014a	access	ssh_key.added	1	2026-12-21 02:05:12.571+00	admin	{"user": "ada", "comment": "a laptop", "public_key": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIFAT2Fv/ITeCDdrxYzD436e4rWFNOlT+G6mMmfn77Yko", "fingerprint": "SHA256:eekkEcBlYTl1l4yel0+j1mibdLhcSANF6BTEuxLmkxA"}	87b0ea75e82b3f1cd693aecf09bcb77c71b38e411393c14900916feb8f814237
76	f4c29f30-308e-4c66-ab15-3225b13d1810	access	ssh_key.removed	1	2026-12-21 02:05:12.944+00	admin	{"user": "ada", "fingerprint": "SHA256:eekkEcBlYTl1l4yel0+j1mibdLhcSANF6BTEuxLmkxA"}	84e84e4f9afe3f424d51976d96d4986ee67874dbbec64be9424280bfa710edab
77	6513f7ea-ebad-466a-9b8a-1042635b8492	logins/1e490b5e3eb5ee27	login.started	1	2026-12-21 02:05:13.214+00	admin	{"user": "admin", "digest": "573b5a40c31747bc9eba57ca0654da74070eb5aedbd24b9127db6ba0403e1bc4", "method": "link", "login_id": "1e490b5e3eb5ee27", "expires_at": 1797861913031}	d861b3401258af3cf771dbed3fc9eb167360a0805a68ebb67b2b6eaefbd1d765
80	febaacb7-280a-4375-a753-42fa60924dab	access	token.revoked	1	2026-12-21 02:05:13.808+00	admin	{"user": "ci", "token_id": "7b44696dd304e00e"}	36ff13f76476101e5ad4b2dee2b8ef2a04b51cf263f798675b86ccd9fe4d0e4a
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.kysely_migration (name, "timestamp") FROM stdin;
001-log	2026-12-21T02:04:39.537Z
\.


--
-- Data for Name: kysely_migration_lock; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.kysely_migration_lock (id, is_locked) FROM stdin;
migration_lock	0
\.


--
-- Data for Name: device_branch; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.device_branch (hardware, deviceid, branch) FROM stdin;
board	kök-1	testing
board	unit*7	beta
\.


--
-- Data for Name: ever_halted; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.ever_halted (hardware) FROM stdin;
board
\.


--
-- Data for Name: firmware; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.firmware (version_seq, firmware) FROM stdin;
2	{"id": "0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99", "slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.a98ff63e85258342", "created_at": 1797818687694, "created_by": "admin", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 2, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}
3	{"id": "237486b9-0038-4246-9e08-5a47e3822dba", "slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/237486b9-0038-4246-9e08-5a47e3822dba.5bfc93b36aa9f785", "created_at": 1797818689069, "created_by": "admin", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "version_seq": 3, "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}
4	{"id": "365c0118-80e8-4e6b-9279-d1d407c0693f", "slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/365c0118-80e8-4e6b-9279-d1d407c0693f.baec680634b931a5", "created_at": 1797818692072, "created_by": "admin", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 4, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}
5	{"id": "2eb59f92-114b-4f2f-95fc-e5a15b6b2c00", "slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.78b32d69af817457", "created_at": 1797818693417, "created_by": "admin", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "version_seq": 5, "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}
6	{"id": "58b8ecb3-c0de-4985-be00-0350980f8b93", "slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/58b8ecb3-c0de-4985-be00-0350980f8b93.0ffc741bb6cda074", "created_at": 1797818694635, "created_by": "admin", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "version_seq": 6, "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}
7	{"id": "cb766736-6a5c-4295-9d53-2126f21ef2d1", "slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/cb766736-6a5c-4295-9d53-2126f21ef2d1.22092c4be585af5a", "signed_by": "acde771c95e186f6", "created_at": 1797818706606, "created_by": "admin", "content_md5": "553ac28ff237ad378f243398f17d500c", "version_seq": 7, "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d", "manifest_sha256": "f6ed0023a361c9eae0f1a5b621431e984696bb26b5a0bb277876781a16cd9ed6"}
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-21T02:04:42.211Z
001-rollouts	2026-12-21T02:04:42.284Z
002-plans	2026-12-21T02:04:42.288Z
\.


--
-- Data for Name: kysely_migration_lock; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.kysely_migration_lock (id, is_locked) FROM stdin;
migration_lock	0
\.


--
-- Data for Name: open_plan; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.open_plan (rollout_id) FROM stdin;
4
\.


--
-- Data for Name: projected; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.projected ("position") FROM stdin;
80
\.


--
-- Data for Name: rollout; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.rollout (id, hardware, slot, branch, version_seq, seed, stepping_stone) FROM stdin;
1	board	rootfs	stable	2	03d46772910ca756	t
2	board	rootfs	stable	3	2e3e7459ee6cce13	f
3	board	rootfs	testing	4	ac74d888baf7a922	f
4	board	appfs	stable	5	ad9bdd0af5e03f20	f
5	board	rootfs	beta	6	80a90fe16a597dd5	f
6	signed-board	rootfs	stable	7	39ba19e18a4b7c69	f
\.


--
-- Data for Name: rollout_history; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.rollout_history ("position", rollout_id, percent, status, created_at, created_by) FROM stdin;
16	1	0	inactive	1797818687830	admin
17	1	100	active	1797818687936	admin
22	2	0	inactive	1797818689361	admin
24	2	10	active	1797818690000	pawl
26	2	10	inactive	1797818690547	admin
27	2	10	active	1797818690710	admin
28	2	50	active	1797818690923	admin
33	3	0	inactive	1797818692520	admin
34	3	100	active	1797818692626	admin
35	3	100	inactive	1797818692737	admin
40	4	0	inactive	1797818693594	admin
46	5	0	inactive	1797818694845	admin
47	5	100	active	1797818695027	admin
58	6	0	inactive	1797818707544	admin
59	6	100	active	1797818707830	admin
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-21T02:04:41.145Z
001-uploads	2026-12-21T02:04:41.239Z
\.


--
-- Data for Name: kysely_migration_lock; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.kysely_migration_lock (id, is_locked) FROM stdin;
migration_lock	0
\.


--
-- Data for Name: projected; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.projected ("position") FROM stdin;
80
\.


--
-- Data for Name: upload; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.upload (id, "position", hardware, slot, version, epoch, created_at, created_by, status, image_key) FROM stdin;
444b8b98-831f-41a4-85fb-cc11c38cfbf7	3	board	rootfs	0.9	0	1797818684858	admin	closed	\N
c0abc07a-e3a5-45ae-bddb-52993a137833	8	board	rootfs	unfinished	0	1797818686708	admin	closed	\N
0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99	12	board	rootfs	1.0	0	1797818687097	admin	closed	images/0f07a8bf-e739-4f1a-aa7e-bf72de6e3e99.a98ff63e85258342
237486b9-0038-4246-9e08-5a47e3822dba	18	board	rootfs	2.0+rc1	1	1797818688206	admin	closed	images/237486b9-0038-4246-9e08-5a47e3822dba.5bfc93b36aa9f785
365c0118-80e8-4e6b-9279-d1d407c0693f	29	board	rootfs	3.0	1	1797818691194	admin	closed	images/365c0118-80e8-4e6b-9279-d1d407c0693f.baec680634b931a5
2eb59f92-114b-4f2f-95fc-e5a15b6b2c00	36	board	appfs	a1	0	1797818692823	admin	closed	images/2eb59f92-114b-4f2f-95fc-e5a15b6b2c00.78b32d69af817457
58b8ecb3-c0de-4985-be00-0350980f8b93	42	board	rootfs	4.0	1	1797818693985	admin	closed	images/58b8ecb3-c0de-4985-be00-0350980f8b93.0ffc741bb6cda074
cb766736-6a5c-4295-9d53-2126f21ef2d1	53	signed-board	rootfs	1.0	0	1797818705801	admin	closed	images/cb766736-6a5c-4295-9d53-2126f21ef2d1.22092c4be585af5a
\.


--
-- Data for Name: upload_part; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.upload_part (upload_id, part, content_size, content_md5) FROM stdin;
\.


--
-- Name: firmware firmware_hardware_slot_version_key; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.firmware
    ADD CONSTRAINT firmware_hardware_slot_version_key UNIQUE (hardware, slot, version);


--
-- Name: firmware firmware_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.firmware
    ADD CONSTRAINT firmware_pkey PRIMARY KEY (version_seq);


--
-- Name: hardware hardware_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.hardware
    ADD CONSTRAINT hardware_pkey PRIMARY KEY (hardware);


--
-- Name: kysely_migration_lock kysely_migration_lock_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: attempt attempt_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.attempt
    ADD CONSTRAINT attempt_pkey PRIMARY KEY (rollout_id, deviceid);


--
-- Name: device device_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.device
    ADD CONSTRAINT device_pkey PRIMARY KEY (hardware, deviceid);


--
-- Name: heard heard_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.heard
    ADD CONSTRAINT heard_pkey PRIMARY KEY (hardware, first);


--
-- Name: kysely_migration_lock kysely_migration_lock_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: stage_count stage_count_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.stage_count
    ADD CONSTRAINT stage_count_pkey PRIMARY KEY (rollout_id, stage, reason);


--
-- Name: version_count version_count_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.version_count
    ADD CONSTRAINT version_count_pkey PRIMARY KEY (hardware, slot, version);


--
-- Name: consumer consumer_pkey; Type: CONSTRAINT; Schema: pawl_log; Owner: -
--

ALTER TABLE ONLY pawl_log.consumer
    ADD CONSTRAINT consumer_pkey PRIMARY KEY (name);


--
-- Name: event event_pkey; Type: CONSTRAINT; Schema: pawl_log; Owner: -
--

ALTER TABLE ONLY pawl_log.event
    ADD CONSTRAINT event_pkey PRIMARY KEY ("position");


--
-- Name: kysely_migration_lock kysely_migration_lock_pkey; Type: CONSTRAINT; Schema: pawl_log; Owner: -
--

ALTER TABLE ONLY pawl_log.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_log; Owner: -
--

ALTER TABLE ONLY pawl_log.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: device_branch device_branch_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.device_branch
    ADD CONSTRAINT device_branch_pkey PRIMARY KEY (hardware, deviceid);


--
-- Name: ever_halted ever_halted_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.ever_halted
    ADD CONSTRAINT ever_halted_pkey PRIMARY KEY (hardware);


--
-- Name: firmware firmware_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.firmware
    ADD CONSTRAINT firmware_pkey PRIMARY KEY (version_seq);


--
-- Name: kysely_migration_lock kysely_migration_lock_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: open_plan open_plan_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.open_plan
    ADD CONSTRAINT open_plan_pkey PRIMARY KEY (rollout_id);


--
-- Name: rollout_history rollout_history_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.rollout_history
    ADD CONSTRAINT rollout_history_pkey PRIMARY KEY ("position");


--
-- Name: rollout rollout_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.rollout
    ADD CONSTRAINT rollout_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration_lock kysely_migration_lock_pkey; Type: CONSTRAINT; Schema: pawl_upload; Owner: -
--

ALTER TABLE ONLY pawl_upload.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_upload; Owner: -
--

ALTER TABLE ONLY pawl_upload.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: upload_part upload_part_pkey; Type: CONSTRAINT; Schema: pawl_upload; Owner: -
--

ALTER TABLE ONLY pawl_upload.upload_part
    ADD CONSTRAINT upload_part_pkey PRIMARY KEY (upload_id, part);


--
-- Name: upload upload_pkey; Type: CONSTRAINT; Schema: pawl_upload; Owner: -
--

ALTER TABLE ONLY pawl_upload.upload
    ADD CONSTRAINT upload_pkey PRIMARY KEY (id);


--
-- Name: attempt_rollout_id_heard_at_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX attempt_rollout_id_heard_at_idx ON pawl_fleet.attempt USING btree (rollout_id, heard_at) WHERE (stage = 'in_trial'::text);


--
-- Name: attempt_rollout_id_stage_deviceid_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX attempt_rollout_id_stage_deviceid_idx ON pawl_fleet.attempt USING btree (rollout_id, stage, deviceid);


--
-- Name: device_hardware_lot_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX device_hardware_lot_idx ON pawl_fleet.device USING btree (hardware, lot);


--
-- Name: device_tags_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX device_tags_idx ON pawl_fleet.device USING gin (tags);


--
-- Name: event_stream_position_idx; Type: INDEX; Schema: pawl_log; Owner: -
--

CREATE INDEX event_stream_position_idx ON pawl_log.event USING btree (stream, "position");


--
-- Name: event_type_position_idx; Type: INDEX; Schema: pawl_log; Owner: -
--

CREATE INDEX event_type_position_idx ON pawl_log.event USING btree (type, "position");


--
-- Name: rollout_hardware_slot_branch_idx; Type: INDEX; Schema: pawl_planner; Owner: -
--

CREATE INDEX rollout_hardware_slot_branch_idx ON pawl_planner.rollout USING btree (hardware, slot, branch);


--
-- Name: rollout_history_rollout_id_position_idx; Type: INDEX; Schema: pawl_planner; Owner: -
--

CREATE INDEX rollout_history_rollout_id_position_idx ON pawl_planner.rollout_history USING btree (rollout_id, "position");


--
-- Name: upload_position_idx; Type: INDEX; Schema: pawl_upload; Owner: -
--

CREATE INDEX upload_position_idx ON pawl_upload.upload USING btree ("position") WHERE (status <> 'closed'::text);


--
-- Name: event append_only; Type: TRIGGER; Schema: pawl_log; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON pawl_log.event FOR EACH STATEMENT EXECUTE FUNCTION pawl_log.refuse_change();


--
-- Name: open_plan open_plan_rollout_id_fkey; Type: FK CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.open_plan
    ADD CONSTRAINT open_plan_rollout_id_fkey FOREIGN KEY (rollout_id) REFERENCES pawl_planner.rollout(id);


--
-- Name: rollout_history rollout_history_rollout_id_fkey; Type: FK CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.rollout_history
    ADD CONSTRAINT rollout_history_rollout_id_fkey FOREIGN KEY (rollout_id) REFERENCES pawl_planner.rollout(id);


--
-- Name: rollout rollout_version_seq_fkey; Type: FK CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.rollout
    ADD CONSTRAINT rollout_version_seq_fkey FOREIGN KEY (version_seq) REFERENCES pawl_planner.firmware(version_seq);


--
-- Name: upload_part upload_part_upload_id_fkey; Type: FK CONSTRAINT; Schema: pawl_upload; Owner: -
--

ALTER TABLE ONLY pawl_upload.upload_part
    ADD CONSTRAINT upload_part_upload_id_fkey FOREIGN KEY (upload_id) REFERENCES pawl_upload.upload(id);


--
-- PostgreSQL database dump complete
--

\unrestrict 7dFIfHTnc3xiQv3PMUF7IKElRrsmgeguLdBtcOdeQSXdxG5YxtoEiTqpg1YNHLG

