--
-- PostgreSQL database dump
--

\restrict N7lMjKHgD0PyXzfreckAEvdugKIaKMf5Ym6LnMDCifXo7dKJOsOb23ueeL2L0qe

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
-- Name: pawl_enrolment; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_enrolment;


--
-- Name: pawl_fleet; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_fleet;


--
-- Name: pawl_hawkbit; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_hawkbit;


--
-- Name: pawl_idempotency; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_idempotency;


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
-- Name: pawl_webhooks; Type: SCHEMA; Schema: -; Owner: -
--

CREATE SCHEMA pawl_webhooks;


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
-- Name: added_migration; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.added_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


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
    signature jsonb,
    pruned_at bigint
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
-- Name: projected; Type: TABLE; Schema: pawl_catalog; Owner: -
--

CREATE TABLE pawl_catalog.projected (
    "position" bigint NOT NULL
);


--
-- Name: claim; Type: TABLE; Schema: pawl_enrolment; Owner: -
--

CREATE TABLE pawl_enrolment.claim (
    hardware text NOT NULL COLLATE pg_catalog."C",
    deviceid text NOT NULL COLLATE pg_catalog."C",
    life bigint NOT NULL,
    digest text NOT NULL,
    enrolment_id text NOT NULL,
    key_id text NOT NULL
);


--
-- Name: claim_count; Type: TABLE; Schema: pawl_enrolment; Owner: -
--

CREATE TABLE pawl_enrolment.claim_count (
    enrolment_id text NOT NULL,
    claims bigint NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_enrolment; Owner: -
--

CREATE TABLE pawl_enrolment.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: added_migration; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.added_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: rollout_attempt; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.rollout_attempt (
    rollout_id bigint NOT NULL,
    deviceid text NOT NULL COLLATE pg_catalog."C",
    stage text NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL,
    instance text NOT NULL,
    seq bigint NOT NULL,
    heard_at bigint NOT NULL,
    fetched_bytes bigint,
    counted_as_updated boolean DEFAULT false NOT NULL,
    output text DEFAULT ''::text NOT NULL,
    slices smallint[],
    sliced_as text,
    offered_at bigint,
    failed_at bigint
);


--
-- Name: attempt; Type: VIEW; Schema: pawl_fleet; Owner: -
--

CREATE VIEW pawl_fleet.attempt AS
 SELECT rollout_attempt.rollout_id,
    rollout_attempt.deviceid,
    rollout_attempt.stage,
    rollout_attempt.reason,
    rollout_attempt.detail,
    rollout_attempt.instance,
    rollout_attempt.seq,
    rollout_attempt.heard_at
   FROM pawl_fleet.rollout_attempt;


--
-- Name: comparison; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.comparison (
    rollout_id bigint NOT NULL,
    since bigint NOT NULL,
    due_at bigint NOT NULL,
    look integer NOT NULL,
    signs jsonb NOT NULL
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
-- Name: fetched_count; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.fetched_count (
    rollout_id bigint NOT NULL,
    updated boolean NOT NULL,
    devices bigint NOT NULL,
    bytes numeric NOT NULL
);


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
-- Name: slice_book; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.slice_book (
    rollout_id bigint NOT NULL,
    places text[] NOT NULL,
    waiting text[] NOT NULL
);


--
-- Name: slice_count; Type: TABLE; Schema: pawl_fleet; Owner: -
--

CREATE TABLE pawl_fleet.slice_count (
    rollout_id bigint NOT NULL,
    place smallint NOT NULL,
    stage text NOT NULL,
    devices bigint NOT NULL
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
-- Name: action; Type: TABLE; Schema: pawl_hawkbit; Owner: -
--

CREATE TABLE pawl_hawkbit.action (
    id integer NOT NULL,
    hardware text NOT NULL,
    deviceid text NOT NULL COLLATE pg_catalog."C",
    body jsonb NOT NULL
);


--
-- Name: action_id; Type: SEQUENCE; Schema: pawl_hawkbit; Owner: -
--

CREATE SEQUENCE pawl_hawkbit.action_id
    AS integer
    START WITH 1000000000
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: device; Type: TABLE; Schema: pawl_hawkbit; Owner: -
--

CREATE TABLE pawl_hawkbit.device (
    hardware text NOT NULL,
    deviceid text NOT NULL COLLATE pg_catalog."C",
    born bigint NOT NULL,
    revision integer DEFAULT 1 NOT NULL,
    changed xid8 DEFAULT pg_current_xact_id() NOT NULL,
    token_digest text,
    imported_version text,
    state jsonb
);


--
-- Name: image; Type: TABLE; Schema: pawl_hawkbit; Owner: -
--

CREATE TABLE pawl_hawkbit.image (
    image_key text NOT NULL,
    sha1 text NOT NULL,
    extension text NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_hawkbit; Owner: -
--

CREATE TABLE pawl_hawkbit.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Name: outbox; Type: TABLE; Schema: pawl_hawkbit; Owner: -
--

CREATE TABLE pawl_hawkbit.outbox (
    id bigint NOT NULL,
    body jsonb NOT NULL
);


--
-- Name: outbox_id_seq; Type: SEQUENCE; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE pawl_hawkbit.outbox ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME pawl_hawkbit.outbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: command; Type: TABLE; Schema: pawl_idempotency; Owner: -
--

CREATE TABLE pawl_idempotency.command (
    actor text NOT NULL COLLATE pg_catalog."C",
    key text NOT NULL COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    steps jsonb DEFAULT '{}'::jsonb NOT NULL,
    answer text,
    expires_at timestamp with time zone DEFAULT (now() + '24:00:00'::interval) NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_idempotency; Owner: -
--

CREATE TABLE pawl_idempotency.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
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
-- Name: added_migration; Type: TABLE; Schema: pawl_planner; Owner: -
--

CREATE TABLE pawl_planner.added_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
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
    stepping_stone boolean NOT NULL,
    set_ids jsonb,
    approval jsonb,
    selector text,
    widening jsonb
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
    created_by text NOT NULL,
    selected text
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_upload; Owner: -
--

CREATE TABLE pawl_upload.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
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
-- Name: endpoint; Type: TABLE; Schema: pawl_webhooks; Owner: -
--

CREATE TABLE pawl_webhooks.endpoint (
    id text NOT NULL,
    url text NOT NULL,
    secret text NOT NULL,
    "position" bigint DEFAULT 0 NOT NULL,
    failures integer DEFAULT 0 NOT NULL,
    last_result jsonb,
    lease uuid,
    due_at timestamp with time zone DEFAULT now() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL
);


--
-- Name: kysely_migration; Type: TABLE; Schema: pawl_webhooks; Owner: -
--

CREATE TABLE pawl_webhooks.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);


--
-- Data for Name: added_migration; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.added_migration (name, "timestamp") FROM stdin;
003-pruning	2026-12-24T22:42:34.385Z
\.


--
-- Data for Name: firmware; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.firmware (version_seq, id, hardware, slot, version, epoch, content_size, content_md5, content_sha256, image_key, created_at, created_by, signature, pruned_at) FROM stdin;
2	8aa7fdf2-d265-42e4-b615-a13229dfe467	board	rootfs	1.0	0	12	10d515a57272bed3c5bc85851245f33f	20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7	images/8aa7fdf2-d265-42e4-b615-a13229dfe467.ca518c4c586ba466	1798152156211	admin	\N	\N
3	3ccf34ef-810a-474c-b053-a1bb6ce1b5df	board	rootfs	2.0+rc1	1	16	faa3932c2af3acc66864acf6bae28c2c	c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc	images/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.c126b99734b53cf8	1798152156786	admin	\N	\N
4	1b53665f-2b3f-4a58-a7a5-d9f8b36e568d	board	rootfs	3.0	1	12	71b03ecf10dda198f47f56fc008aa95a	13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7	images/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.4eb0e1507c84e33b	1798152158445	admin	\N	\N
5	cae1157b-83c7-4e7c-82bc-3fe4bce12c73	board	appfs	a1	0	11	e76f1b6c3d2d4e7c6d084224ed57e96d	0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2	images/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.0e2066ed05729752	1798152158922	admin	\N	\N
6	a6174d3f-e7ac-492c-86d8-c7a1c6c2660c	board	rootfs	4.0	1	12	4dc8c8aaeee799fa7045c84a72c146d8	f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de	images/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1148a1afb211edff	1798152159314	admin	\N	\N
7	d126c79c-10d0-4202-a913-ff2faee1ab37	signed-board	rootfs	1.0	0	14	553ac28ff237ad378f243398f17d500c	d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d	images/d126c79c-10d0-4202-a913-ff2faee1ab37.11199a1eb00747c1	1798152161108	admin	{"signed_by": "4fd59d222011e3ca", "manifest_sha256": "793bec32bdd3243dcd88b1a76ede64da2bdfb11fbbf7a47812626614d7abac90"}	\N
9	cae8f474-daaa-4b03-80a5-2b4f4960b0d1	two-slots	rootfs	2.0	0	12	1b1f6b171d78e16d9e61a3941b75afbb	c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb	images/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.d3a4ec3cb1956f7f	1798152162095	admin	\N	\N
10	ebe1dae7-c032-4594-980e-eb596213aad4	two-slots	appfs	2.0	0	12	1b1f6b171d78e16d9e61a3941b75afbb	c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb	images/ebe1dae7-c032-4594-980e-eb596213aad4.5ef53954308be260	1798152162361	admin	\N	\N
8	a4e45005-1f63-480c-a998-72eb4e6fb400	two-slots	rootfs	1.0	0	12	10d515a57272bed3c5bc85851245f33f	20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7	images/a4e45005-1f63-480c-a998-72eb4e6fb400.658cebdee6d2ed47	1798152161737	admin	\N	1798152162884
11	d41a0934-2ae4-4a6d-9577-59bf94639607	two-slots	rootfs	3.0	0	12	71b03ecf10dda198f47f56fc008aa95a	13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7	images/d41a0934-2ae4-4a6d-9577-59bf94639607.e7a1531a655acbfc	1798152163206	admin	\N	\N
\.


--
-- Data for Name: hardware; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.hardware (hardware, attrs, created_at, created_by, manifest_keys, vendor) FROM stdin;
board	{"soc": "rk3328", "ram_mb": 1024}	1798152155068	admin	{}	\N
signed-board	{}	1798152159646	admin	{4fd59d222011e3ca}	example.com
two-slots	{}	1798152161412	admin	{}	\N
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-24T22:42:34.340Z
001-catalog	2026-12-24T22:42:34.368Z
002-manifests	2026-12-24T22:42:34.375Z
\.


--
-- Data for Name: projected; Type: TABLE DATA; Schema: pawl_catalog; Owner: -
--

COPY pawl_catalog.projected ("position") FROM stdin;
135
\.


--
-- Data for Name: claim; Type: TABLE DATA; Schema: pawl_enrolment; Owner: -
--

COPY pawl_enrolment.claim (hardware, deviceid, life, digest, enrolment_id, key_id) FROM stdin;
\.


--
-- Data for Name: claim_count; Type: TABLE DATA; Schema: pawl_enrolment; Owner: -
--

COPY pawl_enrolment.claim_count (enrolment_id, claims) FROM stdin;
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_enrolment; Owner: -
--

COPY pawl_enrolment.kysely_migration (name, "timestamp") FROM stdin;
001-claims	2026-12-24T22:42:34.545Z
\.


--
-- Data for Name: added_migration; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.added_migration (name, "timestamp") FROM stdin;
002-spellings	2026-12-24T22:42:34.134Z
003-fetched-bytes	2026-12-24T22:42:34.154Z
004-output	2026-12-24T22:42:34.158Z
005-guard	2026-12-24T22:42:34.187Z
\.


--
-- Data for Name: comparison; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.comparison (rollout_id, since, due_at, look, signs) FROM stdin;
\.


--
-- Data for Name: device; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.device (hardware, deviceid, lot, record, tags) FROM stdin;
board	sound	0.74439627	{"slots": {"rootfs": {"flips": 0, "report": {"at": 1798152165486, "seq": 1, "state": "UPDATED", "version": "1.0", "instance": "a"}, "installed": "0.9", "installed_at": 1798152165383}}, "key_id": "a96a7e22", "instance": "a", "last_seen": 1798152165486}	{"runs 0.9","key a96a7e22"}
board	broken	0.24166876	{"slots": {"rootfs": {"flips": 0, "report": {"at": 1798152166021, "seq": 1, "state": "FAILED", "failure": {"detail": "It fell back.", "reason": "BOOT_FAILED"}, "version": "1.0", "instance": "a"}, "installed": "0.9", "installed_at": 1798152165515}}, "key_id": "a96a7e22", "instance": "a", "last_seen": 1798152166021}	{"runs 0.9","key a96a7e22"}
\.


--
-- Data for Name: fetched_count; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.fetched_count (rollout_id, updated, devices, bytes) FROM stdin;
1	t	1	4
\.


--
-- Data for Name: heard; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.heard (hardware, first, last) FROM stdin;
board	1798152165447	1798152166021
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.kysely_migration (name, "timestamp") FROM stdin;
001-fleet	2026-12-24T22:42:34.122Z
\.


--
-- Data for Name: rollout_attempt; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.rollout_attempt (rollout_id, deviceid, stage, reason, detail, instance, seq, heard_at, fetched_bytes, counted_as_updated, output, slices, sliced_as, offered_at, failed_at) FROM stdin;
1	sound	updated			a	1	1798152165486	4	t		{0}	updated	1798152165383	\N
1	broken	failed	BOOT_FAILED	It fell back.	a	1	1798152166021	\N	f		{0}	failed	1798152165515	1798152166021
\.


--
-- Data for Name: slice_book; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.slice_book (rollout_id, places, waiting) FROM stdin;
1	{pawl/version=0.9}	{}
\.


--
-- Data for Name: slice_count; Type: TABLE DATA; Schema: pawl_fleet; Owner: -
--

COPY pawl_fleet.slice_count (rollout_id, place, stage, devices) FROM stdin;
1	0	updated	1
1	0	failed	1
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
-- Data for Name: action; Type: TABLE DATA; Schema: pawl_hawkbit; Owner: -
--

COPY pawl_hawkbit.action (id, hardware, deviceid, body) FROM stdin;
\.


--
-- Data for Name: device; Type: TABLE DATA; Schema: pawl_hawkbit; Owner: -
--

COPY pawl_hawkbit.device (hardware, deviceid, born, revision, changed, token_digest, imported_version, state) FROM stdin;
two-slots	moved	109	1	1523	y4tW-P1AO25RHQtcLGCfQMOODfVzPrE2-qVpQBDCS6o	1.0	\N
\.


--
-- Data for Name: image; Type: TABLE DATA; Schema: pawl_hawkbit; Owner: -
--

COPY pawl_hawkbit.image (image_key, sha1, extension) FROM stdin;
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_hawkbit; Owner: -
--

COPY pawl_hawkbit.kysely_migration (name, "timestamp") FROM stdin;
001-devices	2026-12-24T22:42:34.594Z
\.


--
-- Data for Name: outbox; Type: TABLE DATA; Schema: pawl_hawkbit; Owner: -
--

COPY pawl_hawkbit.outbox (id, body) FROM stdin;
\.


--
-- Data for Name: command; Type: TABLE DATA; Schema: pawl_idempotency; Owner: -
--

COPY pawl_idempotency.command (actor, key, fingerprint, steps, answer, expires_at) FROM stdin;
admin	66db51d2-f3fd-4124-8792-daca19933ca7	4a2db907a797e5ab4f94cbb9f50501868014e24dca75445f200f4f67a269e2ef	{}	{"expires_at":1798153054975}	2026-12-25 22:42:34.980399+00
admin	dafb2598-4461-4f39-9f71-99646b249658	cb2e229cbd6b54fded82b382397dfda19916004446e8ec47c828a3e4e8bcdd62	{"0": {"after": 52, "count": 1}}	{"id":"d126c79c-10d0-4202-a913-ff2faee1ab37","hardware":"signed-board","slot":"rootfs","version":"1.0","epoch":0,"created_at":1798152160886,"created_by":"admin","parts":[]}	2026-12-25 22:42:40.885096+00
admin	21ee4b16-ca82-422e-860d-ab6af43d6cda	6c71ee1f17a8661fb2009ddc630831a209bf2f1a29f5a63422b495db0c8c85a4	{"0": {"after": 53, "count": 1}}	{"upload_id":"d126c79c-10d0-4202-a913-ff2faee1ab37","part_id":"1","content_size":14,"content_md5":"553ac28ff237ad378f243398f17d500c"}	2026-12-25 22:42:40.974545+00
admin	cf06e59e-89de-42f3-a0d1-3e8989450044	7ff585fcb1f4d7d72708ccd546a42a92db052602d7d3bd56cc53c266cbeda677	{"0": {"after": 54, "count": 1}}	{"id":"d126c79c-10d0-4202-a913-ff2faee1ab37","hardware":"signed-board","slot":"rootfs","version":"1.0","epoch":0,"version_seq":7,"content_size":14,"content_md5":"553ac28ff237ad378f243398f17d500c","content_sha256":"d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d","created_at":1798152161108,"created_by":"admin"}	2026-12-25 22:42:41.080597+00
admin	003aa999-c6d4-4371-9adc-6c9ec000232e	330f63d8ce7f93fdb8dba24939aab5db14d5c28c53efff918ef97c85374a24da	{"0": {"after": 56, "count": 1}}	{"id":"d126c79c-10d0-4202-a913-ff2faee1ab37","hardware":"signed-board","slot":"rootfs","version":"1.0","epoch":0,"version_seq":7,"content_size":14,"content_md5":"553ac28ff237ad378f243398f17d500c","content_sha256":"d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d","manifest_sha256":"793bec32bdd3243dcd88b1a76ede64da2bdfb11fbbf7a47812626614d7abac90","signed_by":"4fd59d222011e3ca","created_at":1798152161108,"created_by":"admin"}	2026-12-25 22:42:41.189783+00
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_idempotency; Owner: -
--

COPY pawl_idempotency.kysely_migration (name, "timestamp") FROM stdin;
001-commands	2026-12-24T22:42:33.720Z
\.


--
-- Data for Name: consumer; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.consumer (name, "position") FROM stdin;
upload	135
catalog	135
rollout-planner	135
\.


--
-- Data for Name: event; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.event ("position", id, stream, type, schema_version, "time", actor, data, hash) FROM stdin;
1	ec418fdb-bdfe-4dfe-a8ff-a4acfcf9650e	hardware/board	hardware.created	1	2026-12-24 22:42:35.068+00	admin	{"attrs": {"soc": "rk3328", "ram_mb": 1024}, "hardware": "board"}	958066515553755a4edf6d0dc6de943aa09202b0ec3a6508e9b793df173b597e
2	afa77f39-379e-4540-85b5-7adf880c77a9	branches	branch.created	1	2026-12-24 22:42:35.167+00	admin	{"branch": "beta"}	3cdbc242500cd183602a4ae220db50708f945bae9b3be85184912c3e3ee9735d
3	ea62eabb-5225-4d03-8a04-c9978241b609	firmware/board/rootfs/0.9	upload.started	1	2026-12-24 22:42:35.229+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "upload_id": "06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3"}	8ee6751af3d45966ccd389d13c3ab924baed2d53266bafc7d5899d575a0de1d1
4	a3ed5238-db8e-411c-a3a7-790a45d29a4d	parts/06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3	upload.part_added	1	2026-12-24 22:42:35.42+00	admin	{"part": 1, "part_key": "parts/06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3.1.2f0ac43c3279eb02", "upload_id": "06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "content_size": 12, "content_crc32": 997501761}	38869bf48e154b74865eba2770808bd9ec38f39a9935064bbc0967871284da5a
5	7ee28bf1-2fae-43ae-8da8-0ac2bc90f6c2	firmware/board/rootfs/0.9	upload.completed	1	2026-12-24 22:42:35.548+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "image_key": "images/06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3.303f53704aa06dbe", "upload_id": "06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "content_size": 12, "content_sha256": "e12533ecb77c7ab1c3c5fb900734865064bc36f804796dde6607540b8fcfe166"}	ac343643e273767854a182c6116bccc23b5a84e6a5e56feda52f6c4091a3d243
6	40a45cae-9b20-4079-a7c2-0f3ba98920fa	firmware/board/rootfs/0.9	firmware.registered	1	2026-12-24 22:42:35.606+00	admin	{"slot": "rootfs", "epoch": 0, "version": "0.9", "hardware": "board", "image_key": "images/06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3.303f53704aa06dbe", "upload_id": "06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3", "content_md5": "c493c3a7fcb7bc80da3f1f0163fe9803", "version_seq": 1, "content_size": 12, "content_sha256": "e12533ecb77c7ab1c3c5fb900734865064bc36f804796dde6607540b8fcfe166"}	92f422bdd17007789f4e11ee79a80c7e0748cecef3c9fe349515d3e4aff86563
7	c8c618a0-215a-41a5-ac31-370cf4b20251	firmware/board/rootfs/0.9	firmware.deleted	1	2026-12-24 22:42:35.697+00	admin	{"slot": "rootfs", "version": "0.9", "hardware": "board", "upload_id": "06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3", "version_seq": 1}	c431c235d9c028943b3013257a77d5cbf6fb5c5582b8d9dc56e75c362a4949be
8	03ac19f1-e091-430a-8287-ca79bd79fade	firmware/board/rootfs/unfinished	upload.started	1	2026-12-24 22:42:35.734+00	admin	{"slot": "rootfs", "epoch": 0, "version": "unfinished", "hardware": "board", "upload_id": "458378f1-3803-40f9-abab-d0cc690a4ce3"}	ccc08affa6eedda370c39c385c41a7938619aadb0f0b1f70cc0ba6eeacc20e38
9	b1a956e7-6465-4257-87ad-f5ada4c821b4	parts/458378f1-3803-40f9-abab-d0cc690a4ce3	upload.part_added	1	2026-12-24 22:42:35.802+00	admin	{"part": 1, "part_key": "parts/458378f1-3803-40f9-abab-d0cc690a4ce3.1.9e5cb30398d0f023", "upload_id": "458378f1-3803-40f9-abab-d0cc690a4ce3", "content_md5": "abcdf51414383cb4ddb47c092f585c46", "content_size": 8, "content_crc32": 1188250865}	1d6186aaff914304b90fd4f60f5e94565e4fd47579c50024053614ac00c7198e
10	590c1ba8-a696-4243-aa43-bb050e31d3e7	parts/458378f1-3803-40f9-abab-d0cc690a4ce3	upload.part_added	1	2026-12-24 22:42:35.812+00	admin	{"part": 2, "part_key": "parts/458378f1-3803-40f9-abab-d0cc690a4ce3.2.ac4d9c63106afcd6", "upload_id": "458378f1-3803-40f9-abab-d0cc690a4ce3", "content_md5": "b32d73e56ec99bc5ec8f83871cde708a", "content_size": 7, "content_crc32": 2636723256}	8e1a0436d53d794693860f76056507f82856e574da603e224b69927d26598c7d
11	6e5d65f4-5bbe-440d-949b-10978237c75d	firmware/board/rootfs/unfinished	upload.deleted	1	2026-12-24 22:42:35.874+00	admin	{"slot": "rootfs", "reason": "requested", "version": "unfinished", "hardware": "board", "upload_id": "458378f1-3803-40f9-abab-d0cc690a4ce3"}	a9f7064d795c9861a7767291c8fdd6dd909e889a9de0521ba8d3c61e8c1af547
12	fe76a6c0-aaf7-4de0-80d7-5cd77ee06791	firmware/board/rootfs/1.0	upload.started	1	2026-12-24 22:42:35.939+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "upload_id": "8aa7fdf2-d265-42e4-b615-a13229dfe467"}	10b61f951024406f4c1602f2616a6f1802c015a5ae3053b01c4b87aded876ca8
13	69bdd70a-45e3-4bfa-a381-4591915251b5	parts/8aa7fdf2-d265-42e4-b615-a13229dfe467	upload.part_added	1	2026-12-24 22:42:36.029+00	admin	{"part": 1, "part_key": "parts/8aa7fdf2-d265-42e4-b615-a13229dfe467.1.34af78e98e0b2f92", "upload_id": "8aa7fdf2-d265-42e4-b615-a13229dfe467", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_crc32": 1131051474}	cda7a9cf6485c068bd05dd7568322ee0c39a3765278c21bbe47705d52a71dad8
14	f79b4785-578d-4a7f-9477-2a52826e31dd	firmware/board/rootfs/1.0	upload.completed	1	2026-12-24 22:42:36.165+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/8aa7fdf2-d265-42e4-b615-a13229dfe467.ca518c4c586ba466", "upload_id": "8aa7fdf2-d265-42e4-b615-a13229dfe467", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	40e24874d5e94e47bd98054d10330589f58feea431a8b9585e72663b522e2327
15	60bdc25e-fbe0-4753-a866-114526be22c4	firmware/board/rootfs/1.0	firmware.registered	1	2026-12-24 22:42:36.211+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/8aa7fdf2-d265-42e4-b615-a13229dfe467.ca518c4c586ba466", "upload_id": "8aa7fdf2-d265-42e4-b615-a13229dfe467", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 2, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	2f9cb3a06106b952dce134ebd8db45c92516865ff97310c548d4d11a2d780ff8
16	c7c13f4f-8c56-48a8-9df2-716910662f71	rollouts/board/rootfs/stable	rollout.created	1	2026-12-24 22:42:36.279+00	admin	{"seed": "11ebdf32089f8e4b", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "1.0", "hardware": "board", "rollout_id": 1, "version_seq": 2, "stepping_stone": true}	a206286f03ed523c0b0a9f9130d7f6eafcfefd366020dab4316d0e09faf92511
17	fea4fd46-22e6-4a02-9f49-d6c5a83117e6	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:36.392+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "1.0", "hardware": "board", "rollout_id": 1}	07bcc25d381d5c94dae61db3e653fcc2d44c86a6bdb57176e0dfbebe2cad50f0
18	36da8585-aade-4dc1-be1a-191421d52330	firmware/board/rootfs/2.0+rc1	upload.started	1	2026-12-24 22:42:36.538+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "upload_id": "3ccf34ef-810a-474c-b053-a1bb6ce1b5df"}	e1c800173ee95da357b8666102915110c80a761976ffc59cdf4becf0b5d1c8bd
19	b74b89d0-c2a9-4d8b-9908-f470ab18791c	parts/3ccf34ef-810a-474c-b053-a1bb6ce1b5df	upload.part_added	1	2026-12-24 22:42:36.629+00	admin	{"part": 1, "part_key": "parts/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.1.9dd9a09b2b34a1f4", "upload_id": "3ccf34ef-810a-474c-b053-a1bb6ce1b5df", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "content_size": 16, "content_crc32": 2287917076}	f094c7a78a1416310b6f781162b46e9efa90254bd6ab0a9a15eb8eede045f1ea
20	4e5d5ea1-3dab-4000-8bcb-040d170abedd	firmware/board/rootfs/2.0+rc1	upload.completed	1	2026-12-24 22:42:36.746+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.c126b99734b53cf8", "upload_id": "3ccf34ef-810a-474c-b053-a1bb6ce1b5df", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}	00b1fc862cdc705cfc9680ea716312ad641a7097d4438e42f41c8c5e606de4c7
22	3b9edbcb-a959-4e4a-8031-c87deffbef14	rollouts/board/rootfs/stable	rollout.created	1	2026-12-24 22:42:36.838+00	admin	{"seed": "5f87b33c3bb44b06", "slot": "rootfs", "epoch": 1, "branch": "stable", "version": "2.0+rc1", "hardware": "board", "rollout_id": 2, "version_seq": 3, "stepping_stone": false}	d5ad4b604fcc001684e0edb61a12142a85b7feddc315e9a27c7bdadaf5ec8b52
23	637f10d4-3298-4c55-b01e-df4ef41e5a1b	rollouts/board/rootfs/stable	plan.set	1	2026-12-24 22:42:36.9+00	admin	{"slot": "rootfs", "branch": "stable", "version": "2.0+rc1", "hardware": "board", "settings": {"steps": [10, 50], "soak_ms": 3600000, "timezone": "UTC", "silence_ms": 3600000, "max_failure_rate": 0.02}, "rollout_id": 2}	9edbcc77728e33ba42e8b3c727d574cd103759c807e4d7bcfa64db893b58a6a1
24	f8a8db91-5fde-438e-b4ab-751d98e685d4	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:37.853+00	pawl	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "evidence": {"failed": 0, "silent": 0, "offered": 0, "p_value": 1, "updated": 0, "eligible": 0, "failures": 0, "heard_ms": 0, "in_trial": 0, "downloading": 0, "max_failure_rate": 0.02}, "hardware": "board", "rollout_id": 2}	f762d2ab429e85ada8fef42d9c5e74d4a783d4c56bdc733197aca0e62467e3eb
26	f7c27fcc-93e2-44f4-80aa-a54633f3e4ce	rollouts/board/rootfs/stable	rollout.paused	1	2026-12-24 22:42:37.994+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	3cb8ceb84455be35745912d6d8abb315ee59a0560e6fd95a1f940c2a3c48ae6f
28	9e92b07a-8e30-4810-872c-c406cb8686c0	rollouts/board/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:38.116+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 50, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	17d0c3dd5d59c3b3d5794e657b931c1c2544bfbfbf71413bc8c641cc6edb9cb1
34	e786616d-1307-4f31-b5c7-dd58a618274c	rollouts/board/rootfs/testing	rollout.expanded	1	2026-12-24 22:42:38.612+00	admin	{"slot": "rootfs", "branch": "testing", "percent": 100, "version": "3.0", "hardware": "board", "rollout_id": 3}	94415ca7e6e878d98490b23407f1cd95ceebe5e8d533d966a3661596cb4cfed3
35	5a4d1ee9-dab3-4b34-a731-7bcb588fbeb5	rollouts/board/rootfs/testing	rollout.paused	1	2026-12-24 22:42:38.677+00	admin	{"slot": "rootfs", "branch": "testing", "percent": 100, "version": "3.0", "hardware": "board", "rollout_id": 3}	91d0a83860d87c06f3bf9fec1e52c67a9b67ed2ed31cd660f584eddbd05694e9
36	d99619fa-c224-4146-b170-567f1c2c0ec1	firmware/board/appfs/a1	upload.started	1	2026-12-24 22:42:38.724+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "upload_id": "cae1157b-83c7-4e7c-82bc-3fe4bce12c73"}	c5f6411bbec57a6a3378da619c0320a3c516e563362eeadd9efee10004a23137
40	5089e431-3546-4324-8667-6f56aceac07b	rollouts/board/appfs/stable	rollout.created	1	2026-12-24 22:42:38.966+00	admin	{"seed": "ccfb82711ec8339e", "slot": "appfs", "epoch": 0, "branch": "stable", "version": "a1", "hardware": "board", "rollout_id": 4, "version_seq": 5, "stepping_stone": false}	41a493f3dd4a2e118307c5d1512b4f733b767f6ca851600da806357014c48439
41	c91779f5-653f-4d07-a17f-e19f0310b6c5	rollouts/board/appfs/stable	plan.set	1	2026-12-24 22:42:39.028+00	admin	{"slot": "appfs", "branch": "stable", "version": "a1", "hardware": "board", "settings": {"hours": "Mon-Fri 09:00-17:00", "steps": [1, 10, 50, 100], "soak_ms": 3600000, "start_at": 16725225600000, "timezone": "Europe/Berlin", "silence_ms": 3600000, "max_failure_rate": 0.02}, "rollout_id": 4}	7af2592ba282a447b0b02ea3dc5c2a0a18106af636f9578a12480bd360b2a366
42	11385c24-e56d-432d-acaf-2f0caeb9b578	firmware/board/rootfs/4.0	upload.started	1	2026-12-24 22:42:39.113+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "upload_id": "a6174d3f-e7ac-492c-86d8-c7a1c6c2660c"}	49f0b8e534b8fb707f20da8873015c431a0affdeed20d40b82f2282bc7a1f782
43	e05d98c5-a040-4efc-90fd-2365e8ef6eaf	parts/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c	upload.part_added	1	2026-12-24 22:42:39.162+00	admin	{"part": 1, "part_key": "parts/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1.e50d723b206d6386", "upload_id": "a6174d3f-e7ac-492c-86d8-c7a1c6c2660c", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "content_size": 12, "content_crc32": 1168227129}	e0cde0ac3d674558ff29560db63ff4fea2a0b33cee7bac9821918dd2de28e176
57	56ddb8f7-6f35-4e53-a491-08e0295c33de	firmware/signed-board/rootfs/1.0	firmware.manifest_attached	1	2026-12-24 22:42:41.197+00	admin	{"slot": "rootfs", "version": "1.0", "hardware": "signed-board", "manifest": "2GuiAlh9glgkgi9YIEzDJ5dcvhTcYXEhSj9sPtr00nwRefWjldMPKfMXhcJyWFTShE2iAScESE/VnSIgEePKoPZYQM33+9VIiJb/uM67pVsBuzmh09nt9y3Ay2HCqohrlKeMUXkH22oYbAobRNThk0uWXbJ//qVHgSv+EClfZbQhUg0DWLqmAQECBwNYYqICgYFGcm9vdGZzBFhUhhSkAVDPv/DRk3VWhZaMSM6LFa4XAlCmx/IXVd9QypOixSzPV+XkA1gkgi9YINC/C7Xj5EgIp/KvjauPqskYViLU8z3ilm0S0/g2AMdtDg4BDwIPB0OCAw8UU4YUoRVqcGF3bDppbWFnZRUCAw8XWDOhYmVuoYFGcm9vdGZzpANrZXhhbXBsZS5jb20EbHNpZ25lZC1ib2FyZAZjMS4wOQEAYTA=", "signed_by": "4fd59d222011e3ca", "upload_id": "d126c79c-10d0-4202-a913-ff2faee1ab37", "version_seq": 7, "manifest_sha256": "793bec32bdd3243dcd88b1a76ede64da2bdfb11fbbf7a47812626614d7abac90"}	b7548e74795e800e8cd93e3a04b06769937dba95021300e432f307d18c446c6c
59	ac8182da-83a0-4f76-812c-fe3c05107170	rollouts/signed-board/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:41.367+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "1.0", "hardware": "signed-board", "rollout_id": 6}	851ef855b178b476d0ec8c1eedce6b812fcf7b0f96f92a5c24c259cc7eb279e8
60	82b4468a-f387-4b90-98bb-4965bacd4350	hardware/two-slots	hardware.created	1	2026-12-24 22:42:41.412+00	admin	{"attrs": {}, "hardware": "two-slots"}	9a413bb4031ae8826d21eb920b78c032b7392d6d35a1df32dda14496873f7e2b
63	f81415a6-ff40-4f4e-9a62-e85c3c6a7c61	firmware/two-slots/rootfs/1.0	upload.completed	1	2026-12-24 22:42:41.672+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "two-slots", "image_key": "images/a4e45005-1f63-480c-a998-72eb4e6fb400.658cebdee6d2ed47", "upload_id": "a4e45005-1f63-480c-a998-72eb4e6fb400", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	f9bbb8932c106f2dd146913d70eb408fbb9f51b7752d6d903eb6a23251b3f9c2
71	8faf3b0c-b56f-4531-938b-ce71611e01c0	firmware/two-slots/appfs/2.0	upload.started	1	2026-12-24 22:42:42.139+00	admin	{"slot": "appfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "upload_id": "ebe1dae7-c032-4594-980e-eb596213aad4"}	697ac24a78f9aaef4b6a4d9cfcebd78cfe1a160ff95e5f870c9baada4e2eaaa8
21	70204e3d-eeb6-4d09-97b8-6886e12a65d1	firmware/board/rootfs/2.0+rc1	firmware.registered	1	2026-12-24 22:42:36.786+00	admin	{"slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.c126b99734b53cf8", "upload_id": "3ccf34ef-810a-474c-b053-a1bb6ce1b5df", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "version_seq": 3, "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}	906de0991024cf1e15ecebcae67b474102f5af65baf33443326b6fa5743fc32d
31	3d765830-16b1-45a1-bff8-27985ad14a6e	firmware/board/rootfs/3.0	upload.completed	1	2026-12-24 22:42:38.405+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.4eb0e1507c84e33b", "upload_id": "1b53665f-2b3f-4a58-a7a5-d9f8b36e568d", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	4d9823cd7602728b7163fae516f72bf3cf25e53800cc5513a7e2576e7b37ddbd
45	3407f707-8b5c-4a52-825e-4a534c66a0fd	firmware/board/rootfs/4.0	firmware.registered	1	2026-12-24 22:42:39.314+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1148a1afb211edff", "upload_id": "a6174d3f-e7ac-492c-86d8-c7a1c6c2660c", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "version_seq": 6, "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}	4e4a4db327bcc50deca7ad40da80d517ac4363e9eaddda2581904e54339917a3
58	907a1c71-706b-48b8-aa42-80851949f61f	rollouts/signed-board/rootfs/stable	rollout.created	1	2026-12-24 22:42:41.301+00	admin	{"seed": "58fe30c5eb29b9c4", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "1.0", "hardware": "signed-board", "rollout_id": 6, "version_seq": 7, "stepping_stone": false}	de8a80eb3ffcdb1a09e9049ff4625ee80c8025007e1b2d589f336fff980ef922
62	bc1e2855-996e-440e-9e20-9a9c1e904e9f	parts/a4e45005-1f63-480c-a998-72eb4e6fb400	upload.part_added	1	2026-12-24 22:42:41.499+00	admin	{"part": 1, "part_key": "parts/a4e45005-1f63-480c-a998-72eb4e6fb400.1.2cd1e9315222e100", "upload_id": "a4e45005-1f63-480c-a998-72eb4e6fb400", "content_md5": "10d515a57272bed3c5bc85851245f33f", "content_size": 12, "content_crc32": 1131051474}	3461efc5951a447ce9ed84c80983dc4e5627c8103ea32baf34b83b9c9e9a5b22
69	fe632fd0-6c11-47d5-b01d-bd052074fadf	firmware/two-slots/rootfs/2.0	upload.completed	1	2026-12-24 22:42:42.062+00	admin	{"slot": "rootfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.d3a4ec3cb1956f7f", "upload_id": "cae8f474-daaa-4b03-80a5-2b4f4960b0d1", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}	a4b17f988778c1c1ce025eb199173f52b3c98304751764358365d4793b514e3f
87	e8dd8803-7bd5-4331-878e-05460aad17c1	webhooks	webhook.added	1	2026-12-24 22:42:42.941+00	admin	{"types": ["halt"], "format": "cloudevents", "origin": "http://127.0.0.1:10567", "webhook_id": "d55697025d223b6a"}	bbd67981aa8b7c840290e6a16e2af0307672a3500447098e3daf6485e75544b8
96	9ee5baec-7601-44dc-875a-d487abf8ba38	rollouts/two-slots/rootfs/stable	rollout.activated	1	2026-12-24 22:42:43.427+00	admin	{"only": "region=eu,!lab", "slot": "rootfs", "branch": "stable", "percent": 100, "version": "3.0", "hardware": "two-slots", "rollout_id": 10}	cf603d38f88c08c30c974302e38230e884078b1d87bf68eee803d7bb6034acd8
100	ec3e9e96-d7c1-4693-bd53-7403c26e13d3	halts/two-slots	halt.declared	1	2026-12-24 22:42:43.644+00	admin	{"only": "rev=b", "hardware": "two-slots"}	bf8b4549e5ff14fdf456044e8fae837a36ae4df0ea06093d1078a01dcc7600c7
104	2b226aa3-c5a8-4820-8895-9b607ce94c4a	enrolments/two-slots	enrolment.created	1	2026-12-24 22:42:43.806+00	admin	{"name": "line 1", "digest": "2fa6801e631f6a2eaf9856fef3d74a30a2802d906243c05d9f1702f793dee6dd", "hardware": "two-slots", "enrolment_id": "276d518634e7bef1"}	a5de736147a9dfd1866032c5c8a93fe0671b86e03ec12095d379c4e26b7b50a3
107	bcab3711-7d5f-4716-98a9-8ac856f3095e	blocks/two-slots	device.blocked	1	2026-12-24 22:42:43.937+00	admin	{"reason": "decommissioned", "deviceid": "decommission", "hardware": "two-slots"}	35cbde3b3f285866d5a0287d7e1e67a0c06f49d76b4a6b553bc7e0920b678f7b
108	68658f1d-6a27-4980-abe4-26f7f0e361eb	blocks/two-slots	device.decommissioned	1	2026-12-24 22:42:43.937+00	admin	{"deviceid": "decommission", "hardware": "two-slots"}	b661b57e63e64bf53b81ea6aa2d8a4c1084ea59cbc939257d2a1b6975a78d388
110	5e4851cc-f316-420a-bd88-38f337682291	hawkbit	hawkbit.devices_imported	1	2026-12-24 22:42:44.016+00	admin	{"devices": 1, "hardware": "two-slots"}	7c68683eb3cada36f77832e6d68bc448eb67d1af22dcefc21569e413612af9e6
114	5914fe72-7d73-4da7-ad77-bf1d40d01b9f	fleet-keys	fleet_key.adopted	1	2026-12-24 22:42:44.136+00	admin	{"key_id": "83ad77f9"}	40b583a96dadb6e9ca52ea85095e730d38c0a71aba3ff2d02df3905f103cff69
115	97c42fae-603a-4d44-aced-337f02c638ed	fleet-keys	fleet_key.retired	1	2026-12-24 22:42:44.136+00	admin	{"key_id": "3899b208", "accepted_until": 1798152164123}	0f75e585e3bcda62bc2438484feea65b6df011b8f3b9ba56aa9f188a323e839f
117	57443116-aa1f-426a-96e9-fbc2814e31cc	devices/board	branch.devices_added	1	2026-12-24 22:42:44.28+00	admin	{"branch": "testing", "hardware": "board", "deviceids": ["kök-1", "007"]}	bc5622a8f8ec62396ccc327319f4bb1e292e5bc876473f22d2056dfddc92adf6
122	86e97a7c-f3ed-4f63-a19c-0238f0ed0d32	blocks/board	device.unblocked	1	2026-12-24 22:42:44.485+00	admin	{"deviceid": "007", "hardware": "board"}	60566b362549088a77182415ea0f6e9062c5fba064e5f3c75a17a86c2eb5d49b
123	06c9b49b-6be6-4a8d-9ea9-c44ed7262c0b	access	access.granted	1	2026-12-24 22:42:44.522+00	admin	{"role": "releaser", "user": "ada", "branch": "testing", "hardware": "board"}	eb35af5f404a6053f4b021f87ec1e4cff17afa5cf154c1cf3e09a6e6f57f6f24
124	98a2a11e-2088-4994-9ea5-2bbf8464f363	access	access.granted	1	2026-12-24 22:42:44.553+00	admin	{"role": "viewer", "group": "support"}	e8f7650f633d96d06c30bff5bcb51147f4863216fd48813f18a6cc669c6e29ca
125	dfdd3dce-8fa2-4239-8dd9-283d3b2c1a2a	access	access.granted	1	2026-12-24 22:42:44.589+00	admin	{"role": "uploader", "user": "ci"}	dc7ca08578fea33b6c91068069f87f87d8935b19727508da364ce869aaf38ea1
126	3b6f7b99-3043-4b9d-81a8-db20d33c5ef5	access	access.revoked	1	2026-12-24 22:42:44.615+00	admin	{"role": "uploader", "user": "ci"}	0e5ad8a754dafc0d3db3dd007802d74bbdcb7188b3ce891b95abb7a3b836a4e8
25	d1065fa5-2f6c-421d-b951-9fcc64db45b5	rollouts/board/rootfs/stable	plan.cancelled	1	2026-12-24 22:42:37.938+00	admin	{"slot": "rootfs", "branch": "stable", "reason": "requested", "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	1474a68a707ce1bcb53b780acd9ae74a9f61b0b929cd97fa7044712190b33d36
75	e6943e25-8d97-43e6-830f-e9e5fe893206	protections	branch.protected	1	2026-12-24 22:42:42.435+00	admin	{"branch": "stable", "hardware": "two-slots"}	bc570a19d46fe6a4b5c80f9cb02dd7097eec850c426f44ce0adb6c11dcf4cbd2
80	343b785b-cf7f-44d7-b988-6cda85b2e4d2	access	access.granted	1	2026-12-24 22:42:42.666+00	admin	{"role": "releaser", "user": "grace", "hardware": "two-slots"}	d80496d54718d8619ecbf72164d5e4b2c33cceb2f177a3404db07b53957a5f00
82	75eedd6f-211b-4e4b-beb2-41a4029d5aab	rollouts/two-slots/rootfs/stable	rollout.approved	1	2026-12-24 22:42:42.754+00	grace	{"slot": "rootfs", "branch": "stable", "version": "2.0", "hardware": "two-slots", "rollout_id": 8}	1d35b2aeeb45453d89f7b523a63a3fd18118a8f6a23954edb9e241bdeab242c6
83	a4645405-8ee6-4158-a7ad-71fd424e9d37	rollouts/two-slots/appfs/stable	rollout.approved	1	2026-12-24 22:42:42.754+00	grace	{"slot": "appfs", "branch": "stable", "version": "2.0", "hardware": "two-slots", "rollout_id": 9}	024763583ebb47c7daffe926d7daa995be704f9de6f0bf538c3611ef855f9c37
91	fe680b4e-1b05-4c9c-ba93-ce859e5b4f63	firmware/two-slots/rootfs/3.0	upload.completed	1	2026-12-24 22:42:43.165+00	admin	{"slot": "rootfs", "epoch": 0, "version": "3.0", "hardware": "two-slots", "image_key": "images/d41a0934-2ae4-4a6d-9577-59bf94639607.e7a1531a655acbfc", "upload_id": "d41a0934-2ae4-4a6d-9577-59bf94639607", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	b0706e469e4c7de07504c4e30da1609efc536769d8cffc255566d4f26c69f49b
94	f398f285-6d6d-4cc5-8ff0-4392b493d738	access	token.created	1	2026-12-24 22:42:43.307+00	admin	{"user": "grace", "digest": "f4e752e25dddc9fa4252f8fc2fdd01490e43c7a596d73442b7f53dbf51f72664", "token_id": "2db389ecacf92e7c", "expires_at": 1805928163299}	18f29b76956ad62fc9a368d8e2c553e9fcb657ce503a3cb475db3dd2c68e751e
95	d7538712-dbee-431d-bc31-c0481597e01e	rollouts/two-slots/rootfs/stable	rollout.approved	1	2026-12-24 22:42:43.365+00	grace	{"slot": "rootfs", "branch": "stable", "version": "3.0", "hardware": "two-slots", "rollout_id": 10}	f4d8f824e4997bd5e0c1b2f7161b7b26ea3a07e79612fbaf094bd5c81e62b191
97	907c9590-a5d1-457f-930b-039881c2f6f9	rollouts/two-slots/rootfs/stable	rollout.widening_requested	1	2026-12-24 22:42:43.511+00	admin	{"only": "region in (eu,us)", "slot": "rootfs", "branch": "stable", "version": "3.0", "hardware": "two-slots", "rollout_id": 10}	0bf3392bd3ff124e01c625723df79fac2942b149043c2ba0674a4d0d01d112f8
112	0372df38-4a67-436e-a714-8f1d1fc3334a	hawkbit	hawkbit.gateway_token_revoked	1	2026-12-24 22:42:44.064+00	admin	{"tenant": "DEFAULT"}	37d2b67a94bc26a5130bf429ce3cfaa4a5688f007bbec244f9272637ff61c3dd
128	346dbf9b-d29f-447c-b4f5-dad595694fa8	access	ssh_key.added	1	2026-12-24 22:42:44.737+00	admin	{"user": "ada", "comment": "a laptop", "public_key": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIB7ySsC/6Jg3JsSyrB7h1j+k+bGmXGXD/F8ZB4LRPtTQ", "fingerprint": "SHA256:SzxkflRlTgOfzw6hTNypUqygGHT9/JSxaqeYrTrkkx8"}	f01178d7857078ca8b46d3b8cb1c2fac9edfb308dbc003a7e25030fb9e33a146
132	6b7f8426-b883-42a2-857b-9ed3d0b6d4bf	access	token.created	1	2026-12-24 22:42:44.917+00	admin	{"user": "ci", "digest": "00af554d8873f5e1f6c40518f7222eecd5865e4ebd6cf91e1a9903ae74ff46de", "token_id": "e7c8e06880127fd6", "expires_at": 1805928164908}	a1fad40da3398810686751b76e350f2d91de5e3c2cbf64b7675975c210b84143
27	ee05b993-e290-4e7f-b5e0-0f990879dad3	rollouts/board/rootfs/stable	rollout.resumed	1	2026-12-24 22:42:38.048+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 10, "version": "2.0+rc1", "hardware": "board", "rollout_id": 2}	c7dfd5c96588534bc18bf4c3fe8305354e7d1cd40ea90b4e70d4b09bfebb8d9b
29	81a8d1c7-4191-4636-9400-e5b893225a70	firmware/board/rootfs/3.0	upload.started	1	2026-12-24 22:42:38.167+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "upload_id": "1b53665f-2b3f-4a58-a7a5-d9f8b36e568d"}	6e75a10896646a717252f32b786da2e21af654a5bbb84f151973e93f89886915
30	2cd468e1-22ad-48f5-887c-615501f0275c	parts/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d	upload.part_added	1	2026-12-24 22:42:38.247+00	admin	{"part": 1, "part_key": "parts/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.1.3c21ecacd84e4a1a", "upload_id": "1b53665f-2b3f-4a58-a7a5-d9f8b36e568d", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_crc32": 1089383868}	c43e07f22a1c2431fad1ea4e6c113b090d4ae70f9139928902d2d8dcee06d380
32	cc4c81b0-f217-475a-8c08-376f3b15e07f	firmware/board/rootfs/3.0	firmware.registered	1	2026-12-24 22:42:38.445+00	admin	{"slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.4eb0e1507c84e33b", "upload_id": "1b53665f-2b3f-4a58-a7a5-d9f8b36e568d", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 4, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	75b0e28ecc8e9e40876376b1608b67fb302f7aea3ee669eb3c28675d888969e6
33	2ad6a31d-720f-40d9-91b1-29fba17b3d5f	rollouts/board/rootfs/testing	rollout.created	1	2026-12-24 22:42:38.493+00	admin	{"seed": "23d2ea0765e7f442", "slot": "rootfs", "epoch": 1, "branch": "testing", "version": "3.0", "hardware": "board", "rollout_id": 3, "version_seq": 4, "stepping_stone": false}	2760bc549c6641310c7ab1853dc7043489657f34718e4fa4c93bd7e60b65b68d
38	7795aab1-57bb-49d1-be3b-d4140351cfea	firmware/board/appfs/a1	upload.completed	1	2026-12-24 22:42:38.888+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.0e2066ed05729752", "upload_id": "cae1157b-83c7-4e7c-82bc-3fe4bce12c73", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}	019c11b6ea322ebc8790d5ab6468ed20d6999862cd1ada0efb3e9c07ebe41a18
46	1e9c8b99-1839-4d68-b6d5-6f096977980c	rollouts/board/rootfs/beta	rollout.created	1	2026-12-24 22:42:39.353+00	admin	{"seed": "baf5c585dccc1b1f", "slot": "rootfs", "epoch": 1, "branch": "beta", "version": "4.0", "hardware": "board", "rollout_id": 5, "version_seq": 6, "stepping_stone": false}	27d617872109e09e0f2079cac36af34943bafa08a6e66a411ea9cad6d2e247f6
47	81fb8409-38e0-44a2-be80-3f45a55d5519	rollouts/board/rootfs/beta	rollout.expanded	1	2026-12-24 22:42:39.451+00	admin	{"slot": "rootfs", "branch": "beta", "percent": 100, "version": "4.0", "hardware": "board", "rollout_id": 5}	9bb8e83b440253bea55ea916e0dfe71712e8395dd7b4f1c2b498d627499d7815
48	b612087e-16fd-4958-83a8-edf409748b22	halts/board	halt.declared	1	2026-12-24 22:42:39.508+00	admin	{"hardware": "board"}	a1110918900c0cad5128e268dcfc35a53b55ba65547e2645c66958b1ddbc26b3
49	e70f4ed1-82ba-4931-a7f1-ce045afa8699	halts/board	halt.released	1	2026-12-24 22:42:39.561+00	admin	{"hardware": "board"}	f9757d579a035163c3287eb9603961b0023bd9bb447589b128141376e5c4343d
52	6a652796-2de8-47d7-9505-b9adbb5191a0	hardware/signed-board	hardware.manifests_required	1	2026-12-24 22:42:40.24+00	admin	{"keys": [{"key_id": "4fd59d222011e3ca", "public_key": "-----BEGIN PUBLIC KEY-----\\nMCowBQYDK2VwAyEAOxkAT6aqMheUDKqYZLJwS5+Fnk4R1WzsUzzk775EAwQ=\\n-----END PUBLIC KEY-----\\n"}], "vendor": "example.com", "hardware": "signed-board"}	56e51bb8e12f8db0effcb671ce6c49002201bac820bfe1353bc93cc1406f1678
53	136b06ba-83cd-4c2d-957c-71bcd3bc07a8	firmware/signed-board/rootfs/1.0	upload.started	1	2026-12-24 22:42:40.886+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "upload_id": "d126c79c-10d0-4202-a913-ff2faee1ab37"}	aff0afbe8ff4651060b0d8c2c84341b5bbb0710f90f1622b34f95833fdcf4de0
55	320ffd61-9cf2-469a-ac74-61596c576bf7	firmware/signed-board/rootfs/1.0	upload.completed	1	2026-12-24 22:42:41.081+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/d126c79c-10d0-4202-a913-ff2faee1ab37.11199a1eb00747c1", "upload_id": "d126c79c-10d0-4202-a913-ff2faee1ab37", "content_md5": "553ac28ff237ad378f243398f17d500c", "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d"}	38e613d8c03e525693d2b2c11c071d9c7408c4b8bf0a238d7cd3d7fbebf437cd
61	a86274f3-1d4f-4503-9365-89806dd1c578	firmware/two-slots/rootfs/1.0	upload.started	1	2026-12-24 22:42:41.45+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "two-slots", "upload_id": "a4e45005-1f63-480c-a998-72eb4e6fb400"}	fee013dcdcca9b360370efed1a8453d3839c796bf1667164b919a93fd50f94ac
64	dd5dd30b-ae49-4075-a25d-d83cc14505b6	firmware/two-slots/rootfs/1.0	firmware.registered	1	2026-12-24 22:42:41.737+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "two-slots", "image_key": "images/a4e45005-1f63-480c-a998-72eb4e6fb400.658cebdee6d2ed47", "upload_id": "a4e45005-1f63-480c-a998-72eb4e6fb400", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 8, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}	7371256243daf48d31587500783c21a0d7f8b9053865824cb9162bfee06616fb
68	1d08668e-05c5-4c16-8850-295cbc2834c5	parts/cae8f474-daaa-4b03-80a5-2b4f4960b0d1	upload.part_added	1	2026-12-24 22:42:41.962+00	admin	{"part": 1, "part_key": "parts/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.1.9b2b35e001097c3c", "upload_id": "cae8f474-daaa-4b03-80a5-2b4f4960b0d1", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "content_size": 12, "content_crc32": 1093453707}	68528e8f3c93aa6b1e38b087507f700952980bdc59856a99fac8096c78acd321
70	236ca027-a6ee-40b6-bf15-8a2db4b7d8db	firmware/two-slots/rootfs/2.0	firmware.registered	1	2026-12-24 22:42:42.095+00	admin	{"slot": "rootfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.d3a4ec3cb1956f7f", "upload_id": "cae8f474-daaa-4b03-80a5-2b4f4960b0d1", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "version_seq": 9, "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}	f65532cdb7a1b3236e05da859e8833741163a5563efd305468515813665f71ae
73	92f6299d-fff8-45f4-87d2-be01939bec5f	firmware/two-slots/appfs/2.0	upload.completed	1	2026-12-24 22:42:42.31+00	admin	{"slot": "appfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/ebe1dae7-c032-4594-980e-eb596213aad4.5ef53954308be260", "upload_id": "ebe1dae7-c032-4594-980e-eb596213aad4", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}	3105c65e0f2a74c36c967342c2d0e530dd30a0eb1f32978291d26c84372a64de
131	61f11fa9-7cc3-494a-aceb-6d53de9d9b13	logins/7ef27330eeae1de1	login.ended	1	2026-12-24 22:42:44.888+00	admin	{"user": "admin", "login_id": "7ef27330eeae1de1"}	47df66a349db4f19361a12a7b25056a9b5be1a67df34d9f407826e1d696accc7
37	94c5f575-1e36-4177-a4a2-ed4580cd11ee	parts/cae1157b-83c7-4e7c-82bc-3fe4bce12c73	upload.part_added	1	2026-12-24 22:42:38.782+00	admin	{"part": 1, "part_key": "parts/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.1.06f3f326431f46e4", "upload_id": "cae1157b-83c7-4e7c-82bc-3fe4bce12c73", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "content_size": 11, "content_crc32": 994679007}	bad3bafd65ea8d21a6cc9f86c9251cb131d0f269211f9bf271d463c217871ef0
39	9dd0eef5-2bbf-40c0-8343-e460c67544d7	firmware/board/appfs/a1	firmware.registered	1	2026-12-24 22:42:38.922+00	admin	{"slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.0e2066ed05729752", "upload_id": "cae1157b-83c7-4e7c-82bc-3fe4bce12c73", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "version_seq": 5, "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}	bd10922ee67c62ee645868094a6f78fe5031be27b63ebc5806038e7af5208cc0
44	533bef79-7ce3-4e81-991e-6905ecf4da75	firmware/board/rootfs/4.0	upload.completed	1	2026-12-24 22:42:39.281+00	admin	{"slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1148a1afb211edff", "upload_id": "a6174d3f-e7ac-492c-86d8-c7a1c6c2660c", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}	8ffeaf1073d1c45fe17ced6e894edd30d8ca441135fd11e90dbf1df704460376
50	9a00a1ba-af9f-4c70-9823-16ddc15d0ecb	halts/board	halt.declared	1	2026-12-24 22:42:39.611+00	admin	{"branch": "beta", "reason": "boot loops", "hardware": "board"}	4815ce380a0fa3c3618799961c95e69408ec4301e0c40d885948cd42c982d1a9
51	c36c49e2-3501-4188-8c73-27889fc1fb6b	hardware/signed-board	hardware.created	1	2026-12-24 22:42:39.646+00	admin	{"attrs": {}, "hardware": "signed-board"}	27dbde0c3ade10abd61faa1407acd2d85ccfcd0a187581b2b2db66588a65507a
54	e7d9a71f-d74f-41e6-ae23-2b7e5c584909	parts/d126c79c-10d0-4202-a913-ff2faee1ab37	upload.part_added	1	2026-12-24 22:42:40.984+00	admin	{"part": 1, "part_key": "parts/d126c79c-10d0-4202-a913-ff2faee1ab37.1.e227338dca2aab35", "upload_id": "d126c79c-10d0-4202-a913-ff2faee1ab37", "content_md5": "553ac28ff237ad378f243398f17d500c", "content_size": 14, "content_crc32": 1333908150}	c05ec297d8d04b8a9a1d12223a01d81493ae6c137e502fb71c7edf89924932af
56	e22f553a-2c95-41f0-8666-44868de947c0	firmware/signed-board/rootfs/1.0	firmware.registered	1	2026-12-24 22:42:41.108+00	admin	{"slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/d126c79c-10d0-4202-a913-ff2faee1ab37.11199a1eb00747c1", "upload_id": "d126c79c-10d0-4202-a913-ff2faee1ab37", "content_md5": "553ac28ff237ad378f243398f17d500c", "version_seq": 7, "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d"}	de0339ef9f882219dc0b123668a0ccd2f958089cf165e4335afa99cad0fff9ab
65	336261fc-3e08-4b71-ac66-70a5b11497bc	rollouts/two-slots/rootfs/stable	rollout.created	1	2026-12-24 22:42:41.808+00	admin	{"seed": "d5e3e24775999e10", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "1.0", "hardware": "two-slots", "rollout_id": 7, "version_seq": 8, "stepping_stone": false}	dc7279df22c030bf5c0a772e3e0ab09fd56917da90b0eab436ef12c4e5bdd6da
66	db6c8293-a2ce-4fbf-8001-5772ad401705	rollouts/two-slots/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:41.865+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "1.0", "hardware": "two-slots", "rollout_id": 7}	cee740145fb72556ab55544d16072b725accef047d7c62107c2d375167b6f880
67	a94f3a16-1925-4a0e-88d2-d7465436ebe1	firmware/two-slots/rootfs/2.0	upload.started	1	2026-12-24 22:42:41.91+00	admin	{"slot": "rootfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "upload_id": "cae8f474-daaa-4b03-80a5-2b4f4960b0d1"}	5b17ac46bcfafaa5c1c45b5b0c3844b037f440024a239f47792d3085902c59e0
86	d1ac3742-d5b2-4897-be5a-147ae120e2a6	firmware/two-slots/rootfs/1.0	firmware.pruned	1	2026-12-24 22:42:42.884+00	admin	{"slot": "rootfs", "version": "1.0", "hardware": "two-slots", "upload_id": "a4e45005-1f63-480c-a998-72eb4e6fb400", "version_seq": 8}	24f0f260bcc49477b26747da6f2b9a63a52ce7962b57edf3110e92f053b7c723
92	85da0f49-2b05-4baa-85bd-f4ab1bf03eb4	firmware/two-slots/rootfs/3.0	firmware.registered	1	2026-12-24 22:42:43.206+00	admin	{"slot": "rootfs", "epoch": 0, "version": "3.0", "hardware": "two-slots", "image_key": "images/d41a0934-2ae4-4a6d-9577-59bf94639607.e7a1531a655acbfc", "upload_id": "d41a0934-2ae4-4a6d-9577-59bf94639607", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 11, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}	5d7ba925b321057e2cc82d98a1c482230af1a8b3fea9e055000d9c749b696f3b
98	8282b3fb-b05d-4668-86f5-ae58e88ecc07	rollouts/two-slots/rootfs/stable	rollout.widened	1	2026-12-24 22:42:43.565+00	grace	{"only": "region in (eu,us)", "slot": "rootfs", "branch": "stable", "version": "3.0", "hardware": "two-slots", "rollout_id": 10}	9e853c0882ae02f3739be4c6853fcedff06c3252b78d61c1383fa2fa0d26ed92
99	a7ee02fb-9fed-4ee5-80c2-e2b9a90f04de	rollouts/two-slots/rootfs/stable	rollout.approved	1	2026-12-24 22:42:43.565+00	grace	{"slot": "rootfs", "branch": "stable", "version": "3.0", "hardware": "two-slots", "rollout_id": 10}	b3ba324877521d6714fdc0d057b460f29d3e4b0eb5d9a2241cb3e7e12b797b62
111	9696410e-d1ab-47ed-bf6d-1e43a7ff5281	hawkbit	hawkbit.gateway_token_set	1	2026-12-24 22:42:44.042+00	admin	{"digest": "IUXw8sQfA6RRhQoNE8VAYR6waDP8ZKpisD1jk_Z7KMA", "tenant": "DEFAULT", "hardware": "two-slots"}	cf9c986231604c86e48b0eb9aaa09391b3f50b84dff3f6da9535554bf849d47e
127	b928e6b8-0234-48ea-8bd5-3c3c123cb7fb	access	ssh_key.added	1	2026-12-24 22:42:44.71+00	admin	{"user": "ada", "comment": "a laptop", "public_key": "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIO4VGVh/39w0i9iJ/Q8Lw8QsHWXpLj2ArLVXoJiWst9A", "fingerprint": "SHA256:RtJtUepP/ap9zcjCfULGoCI9teaZupkrEwKoYmX9QGo"}	1166519b7c6711af70e7bab3c5edebb84b2ef9aa3aa39e794ce903e490dc3446
133	cffa0af2-0f5b-446b-8d82-ea112fd762b6	access	token.revoked	1	2026-12-24 22:42:44.953+00	admin	{"user": "ci", "token_id": "e7c8e06880127fd6"}	4f3107c9fbbb0f47511b4699a29a41dc467835d5a85b5bc7f421289c1dd28909
134	252f1642-d7b4-4d53-acd7-1c6267abb12e	logins/e72b6e1a0e8009d0	oidc_login.started	1	2026-12-24 22:42:45.244+00	oidc:grace	{"user": "oidc:grace", "digest": "dee34dd01972a18779a9f26a563762fb60e41e5527eafd9705da69cabc1a4660", "groups": ["support"], "issuer": "http://127.0.0.1:10974", "login_id": "e72b6e1a0e8009d0", "expires_at": 1798195365205}	6fe2741f9ced6bdf11d686cfdb296b42faceba0feafd34e3015584bf62a04b8c
72	e41919b8-fac4-4d3f-9528-2e3ea96ec6f2	parts/ebe1dae7-c032-4594-980e-eb596213aad4	upload.part_added	1	2026-12-24 22:42:42.221+00	admin	{"part": 1, "part_key": "parts/ebe1dae7-c032-4594-980e-eb596213aad4.1.6d104c94108efc54", "upload_id": "ebe1dae7-c032-4594-980e-eb596213aad4", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "content_size": 12, "content_crc32": 1093453707}	07041b52ae24ad4190eba3f217d5b18508165f18adbcaa5c83c5d4a2b59774e6
76	a9a60a12-45ac-4ec3-88f5-bdded8f845be	protections	branch.protected	1	2026-12-24 22:42:42.474+00	admin	{"branch": "testing", "hardware": "two-slots"}	621406f4e731c438f06319a96991b47d7d1a661fd828dab1f66af0c201381a62
77	99126ca6-00b9-440b-8d8c-e80fde0e1f52	protections	branch.unprotected	1	2026-12-24 22:42:42.523+00	admin	{"branch": "testing", "hardware": "two-slots"}	fa0bdfe19419588ce03eeb28be8e4ff679a5c5e1705e42ead668c8299d42f632
78	7d0a1ddd-6381-4018-8495-5e5a8bcfa466	rollouts/two-slots/rootfs/stable	rollout.created	1	2026-12-24 22:42:42.601+00	admin	{"set": [{"slot": "rootfs", "version": "2.0", "rollout_id": 8, "version_seq": 9}, {"slot": "appfs", "version": "2.0", "rollout_id": 9, "version_seq": 10}], "seed": "996b0eda175b408c", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "2.0", "hardware": "two-slots", "rollout_id": 8, "version_seq": 9, "stepping_stone": false}	71a37e0fb3abe1c5dd9f969c16c2b6a6842fbd458fbeb26d701dd329c9d33822
79	6bc397a2-24d3-4c45-8724-4002d3a6c894	rollouts/two-slots/appfs/stable	rollout.created	1	2026-12-24 22:42:42.601+00	admin	{"set": [{"slot": "rootfs", "version": "2.0", "rollout_id": 8, "version_seq": 9}, {"slot": "appfs", "version": "2.0", "rollout_id": 9, "version_seq": 10}], "seed": "996b0eda175b408c", "slot": "appfs", "epoch": 0, "branch": "stable", "version": "2.0", "hardware": "two-slots", "rollout_id": 9, "version_seq": 10, "stepping_stone": false}	51d17f06946a5a9539844532ff1ebd1a798e2f067e693e5ff126f59af23ed628
84	ee791604-00ee-427b-9182-2093f37bf397	rollouts/two-slots/rootfs/stable	rollout.expanded	1	2026-12-24 22:42:42.811+00	admin	{"slot": "rootfs", "branch": "stable", "percent": 100, "version": "2.0", "hardware": "two-slots", "rollout_id": 8}	564b6aa28a5204324185ff235af82c7751a7c722827ce128b88d9f0efae879ec
85	ee7338ac-1f28-4dae-96d8-a6412e1797f0	rollouts/two-slots/appfs/stable	rollout.expanded	1	2026-12-24 22:42:42.811+00	admin	{"slot": "appfs", "branch": "stable", "percent": 100, "version": "2.0", "hardware": "two-slots", "rollout_id": 9}	c74630001a4a2c4fdd0f1f3d67031f139eef5b4d6266161de64185242344dce7
88	2b171753-517f-44a1-a3cc-27e1bfd9968b	webhooks	webhook.removed	1	2026-12-24 22:42:42.981+00	admin	{"webhook_id": "d55697025d223b6a"}	98625a4b8fdc854ad21912732f169409aaa712ae0671548e478cf99b47e68192
113	96507df6-9d14-409e-bb1b-0c2e3d470f52	hawkbit	hawkbit.disabled	1	2026-12-24 22:42:44.087+00	admin	{"hardware": "two-slots"}	4ed66559a82084450820b30e3870d4eec1ee69095d046f57d8f5fc708067cab6
120	93a656cc-3e2a-4aa7-b799-92fa0c78db25	blocks/board	device.blocked	1	2026-12-24 22:42:44.417+00	admin	{"deviceid": "stolen", "hardware": "board"}	3fe027a9c70f0a0cb066d7eba574de1b9321b95e209fcde9ab96b47de87ff4c7
121	0c86c8ce-21cd-43a6-9a36-d28e717f5aa8	blocks/board	device.blocked	1	2026-12-24 22:42:44.444+00	admin	{"deviceid": "007", "hardware": "board"}	571dd94db334275b8007bd8c3e619c35cac2efaec02197eb50a105e99cfeb419
74	d67e9b21-811a-4fba-9c05-869a581c93f5	firmware/two-slots/appfs/2.0	firmware.registered	1	2026-12-24 22:42:42.361+00	admin	{"slot": "appfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/ebe1dae7-c032-4594-980e-eb596213aad4.5ef53954308be260", "upload_id": "ebe1dae7-c032-4594-980e-eb596213aad4", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "version_seq": 10, "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}	bad675fee2958d45494d3d13e4127b570da8f536dd975be585cd23d5a688b360
81	418c2ab2-742a-4f26-9449-fc4b19ecc154	access	token.created	1	2026-12-24 22:42:42.699+00	admin	{"user": "grace", "digest": "1696caef5506027c8d790f29b881be29f60b22e5d70c8ce1ac6e23467aede23e", "token_id": "5df838b61eef0517", "expires_at": 1805928162688}	4e7d47f9f93e24293ebd71dbdee6e395e59fa5f311d03ec7f0092d7cbadf30c9
89	77651946-2d8b-4b5b-848f-345fbba57cd9	firmware/two-slots/rootfs/3.0	upload.started	1	2026-12-24 22:42:43.016+00	admin	{"slot": "rootfs", "epoch": 0, "version": "3.0", "hardware": "two-slots", "upload_id": "d41a0934-2ae4-4a6d-9577-59bf94639607"}	a892c666492b1c33c849b4570b1a14cdcd083d072047bb05044878b635aa80c9
90	951cbc89-0957-4a52-8143-e841c4120126	parts/d41a0934-2ae4-4a6d-9577-59bf94639607	upload.part_added	1	2026-12-24 22:42:43.058+00	admin	{"part": 1, "part_key": "parts/d41a0934-2ae4-4a6d-9577-59bf94639607.1.7c634cffa9a32392", "upload_id": "d41a0934-2ae4-4a6d-9577-59bf94639607", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "content_size": 12, "content_crc32": 1089383868}	467ad3ec22d87b3ba60ddf6e5d72593afa24baf8969f1d2f855f3520a92a5dcc
93	9dd82d54-71e9-4701-a48e-6bcb6fd7b3ee	rollouts/two-slots/rootfs/stable	rollout.created	1	2026-12-24 22:42:43.26+00	admin	{"only": "region=eu,!lab", "seed": "63ff7cfa8e319582", "slot": "rootfs", "epoch": 0, "branch": "stable", "version": "3.0", "hardware": "two-slots", "rollout_id": 10, "version_seq": 11, "stepping_stone": false}	84c06afc827473775d0fa7d9d54f658fd39ea59d429a172351ffa3bede31721a
101	0b67d13b-ba55-448b-9365-ecc6a24da821	halts/two-slots	halt.declared	1	2026-12-24 22:42:43.696+00	admin	{"only": "rev=c", "hardware": "two-slots"}	f184a8d1fd83cf7617d92efafcd19fabe3db0e55118f34b91e5b9cfd751fbbc0
102	5b623ba3-3171-444a-879b-6cd81c9569f6	halts/two-slots	halt.eased	1	2026-12-24 22:42:43.729+00	admin	{"only": "rev=b", "hardware": "two-slots"}	e71b7fef8f1a4b3845d9819f9e67e37040d6e52bfb67e7b85d33c3e7873fe2c6
103	08fc42de-70d5-4fff-90cc-fd520d362e2c	fleet-keys	fleet_key.adopted	1	2026-12-24 22:42:43.771+00	admin	{"key_id": "3899b208"}	983b9270caa168466a462f35892f22a9a66e741e0c92b2c9f430297914b4a4e5
105	0e035777-5fae-4fdc-b0b0-f54c55b7776d	enrolments/two-slots	enrolment.revoked	1	2026-12-24 22:42:43.868+00	admin	{"hardware": "two-slots", "enrolment_id": "276d518634e7bef1"}	16a48bf83897d89762d9ac9eb138a7635e42f64b91ec83838be4256abf7ae5b6
106	2b38ade7-4e62-4bf5-9c66-7e490fe3642d	blocks/two-slots	device.reset	1	2026-12-24 22:42:43.899+00	admin	{"deviceid": "reset", "hardware": "two-slots"}	493c9fc80a6205016b71e40a8eb27378fb01aa83a0591ea5a170f332c5449ab8
109	4c008698-4a1d-43f2-8baa-5388eb873a1c	hawkbit	hawkbit.enabled	1	2026-12-24 22:42:43.974+00	admin	{"slot": "rootfs", "tenant": "DEFAULT", "hardware": "two-slots"}	54554441e0f4ebf2a154d5afc29edb6a0f0bdc9be2635f6482d8fd1dbd32f202
116	de916d6a-462f-45ed-b702-88f001805568	fleet-keys	fleet_key.adopted	1	2026-12-24 22:42:44.23+00	admin	{"key_id": "a96a7e22"}	6975d2a3979585404b94a1257844c7bafe762288dee98fd81736a7cdecf3ba9c
118	1b2ef48e-8ea4-4c17-b223-fe8026f0fcff	devices/board	branch.devices_added	1	2026-12-24 22:42:44.344+00	admin	{"branch": "beta", "hardware": "board", "deviceids": ["unit*7"]}	8b3a9d8d2cc066860c0b95e6bf42e64318d0b071f6d5f9fe958b924dae0f2722
119	2cc79693-f123-40ec-bf01-e7b5c6b35de8	devices/board	branch.device_removed	1	2026-12-24 22:42:44.378+00	admin	{"deviceid": "007", "hardware": "board"}	a7f49832e06d2079a48857230678f513cc8b75bc79685b9654a3bb7b7e36e3f4
129	6c7d1212-7615-40df-82c2-b3613763c690	access	ssh_key.removed	1	2026-12-24 22:42:44.801+00	admin	{"user": "ada", "fingerprint": "SHA256:SzxkflRlTgOfzw6hTNypUqygGHT9/JSxaqeYrTrkkx8"}	129d03ce9eccd51f7f5bcf7e45eb4fd0646a53b0c8caa1ca6d6e0f289d286b67
130	4878c183-7246-4bed-b143-122118744e83	logins/7ef27330eeae1de1	login.started	1	2026-12-24 22:42:44.86+00	admin	{"user": "admin", "digest": "00c8f781ef6b008bf6d97b9cf1aeb81a855b80bd764a770a3f28aa484aba0094", "method": "link", "login_id": "7ef27330eeae1de1", "expires_at": 1798195364845}	0b6922a8ee155b5782eb51ffb9006e8f3655db84deff06dc511cc4b6d558763e
135	68d99003-c2d2-437d-b648-d43f7d3e8759	logins/e72b6e1a0e8009d0	oidc_login.ended	1	2026-12-24 22:42:45.324+00	oidc:grace	{"user": "oidc:grace", "login_id": "e72b6e1a0e8009d0"}	a1b5ba1a83bd4b819a286b1defe9ab3cd3e7c3343248ddd7678c1bc46413e8a8
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_log; Owner: -
--

COPY pawl_log.kysely_migration (name, "timestamp") FROM stdin;
001-log	2026-12-24T22:42:33.640Z
\.


--
-- Data for Name: added_migration; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.added_migration (name, "timestamp") FROM stdin;
003-sets	2026-12-24T22:42:34.503Z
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
two-slots
\.


--
-- Data for Name: firmware; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.firmware (version_seq, firmware) FROM stdin;
2	{"id": "8aa7fdf2-d265-42e4-b615-a13229dfe467", "slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "board", "image_key": "images/8aa7fdf2-d265-42e4-b615-a13229dfe467.ca518c4c586ba466", "created_at": 1798152156211, "created_by": "admin", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 2, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}
3	{"id": "3ccf34ef-810a-474c-b053-a1bb6ce1b5df", "slot": "rootfs", "epoch": 1, "version": "2.0+rc1", "hardware": "board", "image_key": "images/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.c126b99734b53cf8", "created_at": 1798152156786, "created_by": "admin", "content_md5": "faa3932c2af3acc66864acf6bae28c2c", "version_seq": 3, "content_size": 16, "content_sha256": "c66aef41e18ceb237064b85f534297d6a2aa8789c94dfa7c8dd898ad9786cdfc"}
4	{"id": "1b53665f-2b3f-4a58-a7a5-d9f8b36e568d", "slot": "rootfs", "epoch": 1, "version": "3.0", "hardware": "board", "image_key": "images/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.4eb0e1507c84e33b", "created_at": 1798152158445, "created_by": "admin", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 4, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}
5	{"id": "cae1157b-83c7-4e7c-82bc-3fe4bce12c73", "slot": "appfs", "epoch": 0, "version": "a1", "hardware": "board", "image_key": "images/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.0e2066ed05729752", "created_at": 1798152158922, "created_by": "admin", "content_md5": "e76f1b6c3d2d4e7c6d084224ed57e96d", "version_seq": 5, "content_size": 11, "content_sha256": "0ce330dc54241ede38cc305ebbf55d3959a936fe79e50a814fbf1c5f954704b2"}
6	{"id": "a6174d3f-e7ac-492c-86d8-c7a1c6c2660c", "slot": "rootfs", "epoch": 1, "version": "4.0", "hardware": "board", "image_key": "images/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1148a1afb211edff", "created_at": 1798152159314, "created_by": "admin", "content_md5": "4dc8c8aaeee799fa7045c84a72c146d8", "version_seq": 6, "content_size": 12, "content_sha256": "f0f0ad7d1a56d292559059eb975a28e1db4ebee8ab231707036d44ab2d2c60de"}
7	{"id": "d126c79c-10d0-4202-a913-ff2faee1ab37", "slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "signed-board", "image_key": "images/d126c79c-10d0-4202-a913-ff2faee1ab37.11199a1eb00747c1", "signed_by": "4fd59d222011e3ca", "created_at": 1798152161108, "created_by": "admin", "content_md5": "553ac28ff237ad378f243398f17d500c", "version_seq": 7, "content_size": 14, "content_sha256": "d0bf0bb5e3e44808a7f2af8dab8faac9185622d4f33de2966d12d3f83600c76d", "manifest_sha256": "793bec32bdd3243dcd88b1a76ede64da2bdfb11fbbf7a47812626614d7abac90"}
9	{"id": "cae8f474-daaa-4b03-80a5-2b4f4960b0d1", "slot": "rootfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.d3a4ec3cb1956f7f", "created_at": 1798152162095, "created_by": "admin", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "version_seq": 9, "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}
10	{"id": "ebe1dae7-c032-4594-980e-eb596213aad4", "slot": "appfs", "epoch": 0, "version": "2.0", "hardware": "two-slots", "image_key": "images/ebe1dae7-c032-4594-980e-eb596213aad4.5ef53954308be260", "created_at": 1798152162361, "created_by": "admin", "content_md5": "1b1f6b171d78e16d9e61a3941b75afbb", "version_seq": 10, "content_size": 12, "content_sha256": "c2384c0209e539d7ccecb7f2e611f80f8b4b7470fa7fa27778e5d62ce8212fdb"}
8	{"id": "a4e45005-1f63-480c-a998-72eb4e6fb400", "slot": "rootfs", "epoch": 0, "version": "1.0", "hardware": "two-slots", "image_key": "images/a4e45005-1f63-480c-a998-72eb4e6fb400.658cebdee6d2ed47", "pruned_at": 1798152162884, "created_at": 1798152161737, "created_by": "admin", "content_md5": "10d515a57272bed3c5bc85851245f33f", "version_seq": 8, "content_size": 12, "content_sha256": "20af012c627107c94c896086a3832c4a1f02c06086e9ce4287b327100adbc7d7"}
11	{"id": "d41a0934-2ae4-4a6d-9577-59bf94639607", "slot": "rootfs", "epoch": 0, "version": "3.0", "hardware": "two-slots", "image_key": "images/d41a0934-2ae4-4a6d-9577-59bf94639607.e7a1531a655acbfc", "created_at": 1798152163206, "created_by": "admin", "content_md5": "71b03ecf10dda198f47f56fc008aa95a", "version_seq": 11, "content_size": 12, "content_sha256": "13ebb8949f20f3130e4aa2e391054687bb0599f830681227c9fb52ff637e4ea7"}
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-24T22:42:34.452Z
001-rollouts	2026-12-24T22:42:34.484Z
002-plans	2026-12-24T22:42:34.494Z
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
135
\.


--
-- Data for Name: rollout; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.rollout (id, hardware, slot, branch, version_seq, seed, stepping_stone, set_ids, approval, selector, widening) FROM stdin;
1	board	rootfs	stable	2	11ebdf32089f8e4b	t	\N	\N	\N	\N
2	board	rootfs	stable	3	5f87b33c3bb44b06	f	\N	\N	\N	\N
3	board	rootfs	testing	4	23d2ea0765e7f442	f	\N	\N	\N	\N
4	board	appfs	stable	5	ccfb82711ec8339e	f	\N	\N	\N	\N
5	board	rootfs	beta	6	baf5c585dccc1b1f	f	\N	\N	\N	\N
6	signed-board	rootfs	stable	7	58fe30c5eb29b9c4	f	\N	\N	\N	\N
7	two-slots	rootfs	stable	8	d5e3e24775999e10	f	\N	\N	\N	\N
8	two-slots	rootfs	stable	9	996b0eda175b408c	f	[8, 9]	{"by": "grace", "position": 82}	\N	\N
9	two-slots	appfs	stable	10	996b0eda175b408c	f	[8, 9]	{"by": "grace", "position": 83}	\N	\N
10	two-slots	rootfs	stable	11	63ff7cfa8e319582	f	\N	{"by": "grace", "position": 99}	region in (eu,us)	\N
\.


--
-- Data for Name: rollout_history; Type: TABLE DATA; Schema: pawl_planner; Owner: -
--

COPY pawl_planner.rollout_history ("position", rollout_id, percent, status, created_at, created_by, selected) FROM stdin;
16	1	0	inactive	1798152156279	admin	\N
17	1	100	active	1798152156392	admin	\N
22	2	0	inactive	1798152156838	admin	\N
24	2	10	active	1798152157853	pawl	\N
26	2	10	inactive	1798152157994	admin	\N
27	2	10	active	1798152158048	admin	\N
28	2	50	active	1798152158116	admin	\N
33	3	0	inactive	1798152158493	admin	\N
34	3	100	active	1798152158612	admin	\N
35	3	100	inactive	1798152158677	admin	\N
40	4	0	inactive	1798152158966	admin	\N
46	5	0	inactive	1798152159353	admin	\N
47	5	100	active	1798152159451	admin	\N
58	6	0	inactive	1798152161301	admin	\N
59	6	100	active	1798152161367	admin	\N
65	7	0	inactive	1798152161808	admin	\N
66	7	100	active	1798152161865	admin	\N
78	8	0	inactive	1798152162601	admin	\N
79	9	0	inactive	1798152162601	admin	\N
84	8	100	active	1798152162811	admin	\N
85	9	100	active	1798152162811	admin	\N
93	10	0	inactive	1798152163260	admin	region=eu,!lab
96	10	100	active	1798152163427	admin	region=eu,!lab
98	10	100	active	1798152163565	grace	region in (eu,us)
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.kysely_migration (name, "timestamp") FROM stdin;
000-position	2026-12-24T22:42:34.232Z
001-uploads	2026-12-24T22:42:34.274Z
\.


--
-- Data for Name: projected; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.projected ("position") FROM stdin;
135
\.


--
-- Data for Name: upload; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.upload (id, "position", hardware, slot, version, epoch, created_at, created_by, status, image_key) FROM stdin;
06c4ceee-eba8-4ade-bad9-1bb1ca2cb1e3	3	board	rootfs	0.9	0	1798152155229	admin	closed	\N
458378f1-3803-40f9-abab-d0cc690a4ce3	8	board	rootfs	unfinished	0	1798152155734	admin	closed	\N
8aa7fdf2-d265-42e4-b615-a13229dfe467	12	board	rootfs	1.0	0	1798152155939	admin	closed	images/8aa7fdf2-d265-42e4-b615-a13229dfe467.ca518c4c586ba466
3ccf34ef-810a-474c-b053-a1bb6ce1b5df	18	board	rootfs	2.0+rc1	1	1798152156538	admin	closed	images/3ccf34ef-810a-474c-b053-a1bb6ce1b5df.c126b99734b53cf8
1b53665f-2b3f-4a58-a7a5-d9f8b36e568d	29	board	rootfs	3.0	1	1798152158167	admin	closed	images/1b53665f-2b3f-4a58-a7a5-d9f8b36e568d.4eb0e1507c84e33b
cae1157b-83c7-4e7c-82bc-3fe4bce12c73	36	board	appfs	a1	0	1798152158724	admin	closed	images/cae1157b-83c7-4e7c-82bc-3fe4bce12c73.0e2066ed05729752
a6174d3f-e7ac-492c-86d8-c7a1c6c2660c	42	board	rootfs	4.0	1	1798152159113	admin	closed	images/a6174d3f-e7ac-492c-86d8-c7a1c6c2660c.1148a1afb211edff
d126c79c-10d0-4202-a913-ff2faee1ab37	53	signed-board	rootfs	1.0	0	1798152160886	admin	closed	images/d126c79c-10d0-4202-a913-ff2faee1ab37.11199a1eb00747c1
cae8f474-daaa-4b03-80a5-2b4f4960b0d1	67	two-slots	rootfs	2.0	0	1798152161910	admin	closed	images/cae8f474-daaa-4b03-80a5-2b4f4960b0d1.d3a4ec3cb1956f7f
ebe1dae7-c032-4594-980e-eb596213aad4	71	two-slots	appfs	2.0	0	1798152162139	admin	closed	images/ebe1dae7-c032-4594-980e-eb596213aad4.5ef53954308be260
a4e45005-1f63-480c-a998-72eb4e6fb400	61	two-slots	rootfs	1.0	0	1798152161450	admin	closed	\N
d41a0934-2ae4-4a6d-9577-59bf94639607	89	two-slots	rootfs	3.0	0	1798152163016	admin	closed	images/d41a0934-2ae4-4a6d-9577-59bf94639607.e7a1531a655acbfc
\.


--
-- Data for Name: upload_part; Type: TABLE DATA; Schema: pawl_upload; Owner: -
--

COPY pawl_upload.upload_part (upload_id, part, content_size, content_md5) FROM stdin;
\.


--
-- Data for Name: endpoint; Type: TABLE DATA; Schema: pawl_webhooks; Owner: -
--

COPY pawl_webhooks.endpoint (id, url, secret, "position", failures, last_result, lease, due_at, created_at) FROM stdin;
\.


--
-- Data for Name: kysely_migration; Type: TABLE DATA; Schema: pawl_webhooks; Owner: -
--

COPY pawl_webhooks.kysely_migration (name, "timestamp") FROM stdin;
001-endpoints	2026-12-24T22:42:34.432Z
\.


--
-- Name: action_id; Type: SEQUENCE SET; Schema: pawl_hawkbit; Owner: -
--

SELECT pg_catalog.setval('pawl_hawkbit.action_id', 1000000000, false);


--
-- Name: outbox_id_seq; Type: SEQUENCE SET; Schema: pawl_hawkbit; Owner: -
--

SELECT pg_catalog.setval('pawl_hawkbit.outbox_id_seq', 1, false);


--
-- Name: added_migration added_migration_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.added_migration
    ADD CONSTRAINT added_migration_pkey PRIMARY KEY (name);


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
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_catalog; Owner: -
--

ALTER TABLE ONLY pawl_catalog.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: claim_count claim_count_pkey; Type: CONSTRAINT; Schema: pawl_enrolment; Owner: -
--

ALTER TABLE ONLY pawl_enrolment.claim_count
    ADD CONSTRAINT claim_count_pkey PRIMARY KEY (enrolment_id);


--
-- Name: claim claim_pkey; Type: CONSTRAINT; Schema: pawl_enrolment; Owner: -
--

ALTER TABLE ONLY pawl_enrolment.claim
    ADD CONSTRAINT claim_pkey PRIMARY KEY (hardware, deviceid);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_enrolment; Owner: -
--

ALTER TABLE ONLY pawl_enrolment.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: added_migration added_migration_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.added_migration
    ADD CONSTRAINT added_migration_pkey PRIMARY KEY (name);


--
-- Name: rollout_attempt attempt_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.rollout_attempt
    ADD CONSTRAINT attempt_pkey PRIMARY KEY (rollout_id, deviceid);


--
-- Name: comparison comparison_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.comparison
    ADD CONSTRAINT comparison_pkey PRIMARY KEY (rollout_id);


--
-- Name: device device_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.device
    ADD CONSTRAINT device_pkey PRIMARY KEY (hardware, deviceid);


--
-- Name: fetched_count fetched_count_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.fetched_count
    ADD CONSTRAINT fetched_count_pkey PRIMARY KEY (rollout_id, updated);


--
-- Name: heard heard_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.heard
    ADD CONSTRAINT heard_pkey PRIMARY KEY (hardware, first);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: slice_book slice_book_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.slice_book
    ADD CONSTRAINT slice_book_pkey PRIMARY KEY (rollout_id);


--
-- Name: slice_count slice_count_pkey; Type: CONSTRAINT; Schema: pawl_fleet; Owner: -
--

ALTER TABLE ONLY pawl_fleet.slice_count
    ADD CONSTRAINT slice_count_pkey PRIMARY KEY (rollout_id, place, stage);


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
-- Name: action action_pkey; Type: CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.action
    ADD CONSTRAINT action_pkey PRIMARY KEY (id);


--
-- Name: device device_pkey; Type: CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.device
    ADD CONSTRAINT device_pkey PRIMARY KEY (hardware, deviceid);


--
-- Name: image image_pkey; Type: CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.image
    ADD CONSTRAINT image_pkey PRIMARY KEY (image_key);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: outbox outbox_pkey; Type: CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);


--
-- Name: command command_pkey; Type: CONSTRAINT; Schema: pawl_idempotency; Owner: -
--

ALTER TABLE ONLY pawl_idempotency.command
    ADD CONSTRAINT command_pkey PRIMARY KEY (actor, key);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_idempotency; Owner: -
--

ALTER TABLE ONLY pawl_idempotency.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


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
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_log; Owner: -
--

ALTER TABLE ONLY pawl_log.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: added_migration added_migration_pkey; Type: CONSTRAINT; Schema: pawl_planner; Owner: -
--

ALTER TABLE ONLY pawl_planner.added_migration
    ADD CONSTRAINT added_migration_pkey PRIMARY KEY (name);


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
-- Name: endpoint endpoint_pkey; Type: CONSTRAINT; Schema: pawl_webhooks; Owner: -
--

ALTER TABLE ONLY pawl_webhooks.endpoint
    ADD CONSTRAINT endpoint_pkey PRIMARY KEY (id);


--
-- Name: kysely_migration kysely_migration_pkey; Type: CONSTRAINT; Schema: pawl_webhooks; Owner: -
--

ALTER TABLE ONLY pawl_webhooks.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);


--
-- Name: attempt_rollout_id_heard_at_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX attempt_rollout_id_heard_at_idx ON pawl_fleet.rollout_attempt USING btree (rollout_id, heard_at) WHERE (stage = 'in_trial'::text);


--
-- Name: attempt_rollout_id_stage_deviceid_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX attempt_rollout_id_stage_deviceid_idx ON pawl_fleet.rollout_attempt USING btree (rollout_id, stage, deviceid);


--
-- Name: device_hardware_lot_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX device_hardware_lot_idx ON pawl_fleet.device USING btree (hardware, lot);


--
-- Name: device_hardware_translate_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX device_hardware_translate_idx ON pawl_fleet.device USING btree (hardware, translate(lower((deviceid COLLATE "C")), ':-._ '::text, ''::text));


--
-- Name: device_tags_idx; Type: INDEX; Schema: pawl_fleet; Owner: -
--

CREATE INDEX device_tags_idx ON pawl_fleet.device USING gin (tags);


--
-- Name: action_hardware_deviceid_idx; Type: INDEX; Schema: pawl_hawkbit; Owner: -
--

CREATE INDEX action_hardware_deviceid_idx ON pawl_hawkbit.action USING btree (hardware, deviceid);


--
-- Name: device_changed_hardware_deviceid_idx; Type: INDEX; Schema: pawl_hawkbit; Owner: -
--

CREATE INDEX device_changed_hardware_deviceid_idx ON pawl_hawkbit.device USING btree (changed, hardware, deviceid);


--
-- Name: command_expires_at_idx; Type: INDEX; Schema: pawl_idempotency; Owner: -
--

CREATE INDEX command_expires_at_idx ON pawl_idempotency.command USING btree (expires_at);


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
-- Name: action action_hardware_deviceid_fkey; Type: FK CONSTRAINT; Schema: pawl_hawkbit; Owner: -
--

ALTER TABLE ONLY pawl_hawkbit.action
    ADD CONSTRAINT action_hardware_deviceid_fkey FOREIGN KEY (hardware, deviceid) REFERENCES pawl_hawkbit.device(hardware, deviceid) ON DELETE CASCADE;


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

\unrestrict N7lMjKHgD0PyXzfreckAEvdugKIaKMf5Ym6LnMDCifXo7dKJOsOb23ueeL2L0qe

