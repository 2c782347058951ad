"""The fields that each profile demands of every record. `[]` stands for each item of a list."""

from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind

PROFILE_NAMES = {
    Profile.GENERAL: "Cradlegraph",
    Profile.US_LCI: "US LCI",
    Profile.COMMONS: "the Federal LCA Commons",
    Profile.ISO_14048: "ISO/TS 14048, as CPM applies it,",
    Profile.ECOINVENT: "ecoinvent",
}

_MANDATORY = {
    Profile.GENERAL: {
        RecordKind.PROCESS: "name exchanges[].amount exchanges[].unit",
        RecordKind.FLOW: "name",
        RecordKind.TECHNOLOGY: "name",
        RecordKind.ACTOR: "name",
    },
    Profile.US_LCI: {
        RecordKind.PROCESS: """
            location technology_names description.technical_scope description.stages
            description.is_full_stage description.aggregation description.technology.content
            administration.generator_ids exchanges[].documentation.data_source
            exchanges[].documentation.collection_period exchanges[].documentation.applicable_period
            exchanges[].documentation.technical_coverage""",
        RecordKind.TECHNOLOGY: "description group",
        RecordKind.ACTOR: "address email telephone",
    },
    Profile.COMMONS: {
        RecordKind.PROCESS: """
            location description.classifications description.time.start description.time.end
            description.time.description description.geography.description
            description.technology.content description.acquisition.sampling_procedure
            description.acquisition.collection_period modelling.pedigree
            modelling.intended_application modelling.lci_method modelling.constants
            modelling.completeness modelling.data_treatment modelling.source_ids
            administration.owner_ids administration.generator_ids administration.documentor_ids
            administration.publication_id""",
    },
    Profile.ISO_14048: {
        RecordKind.PROCESS: """
            location description.classifications description.technical_scope
            description.technology.summary description.technology.content
            description.geography.description modelling.intended_application modelling.source_ids
            modelling.excluded_elementary_flows modelling.excluded_product_flows
            modelling.externalised_processes modelling.quality_statement
            administration.registration_authority administration.commissioner_ids
            administration.generator_ids administration.documentor_ids administration.completed
            administration.access_restrictions""",
        RecordKind.ACTOR: "address email telephone",
    },
    Profile.ECOINVENT: {
        RecordKind.PROCESS: """
            location description.classifications description.time.start description.time.end
            modelling.source_ids administration.generator_ids administration.documentor_ids""",
        RecordKind.SOURCE: "title authors year place",
        RecordKind.ACTOR: "address country",
    },
}


def listed_fields(profile: Profile, kind: RecordKind) -> tuple[str, ...]:
    return tuple(_MANDATORY[profile].get(kind, "").split())


def mandatory_fields(profile: Profile, kind: RecordKind) -> tuple[str, ...]:
    """Returns the fields that are always due, with GENERAL's. Others have rules of their own."""
    general = listed_fields(Profile.GENERAL, kind)
    return tuple(dict.fromkeys(general + listed_fields(profile, kind)))
