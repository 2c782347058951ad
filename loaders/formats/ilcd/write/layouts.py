"""The order and types of ILCD's elements, which keep all that is written valid.

An entry is `name:type`. `c.` marks the common namespace, `@` an attribute and `.` the text.
`*` may repeat, `!` is required, and `=` must differ among siblings. A type is a layout, a closed
list or a simple type, and is the entry's own name if left out. Texts are `short` (500 characters),
`medium` (1,000) or `long`; those with a capital come in several languages.
"""

import re
from dataclasses import dataclass
from functools import cache

_UNCERTAINTY = "uncertaintyDistributionType:distribution relativeStandardDeviation95In:percentage"
_RANGE = f"minimumValue:real maximumValue:real {_UNCERTAINTY}"
_ENTRY = "c.timeStamp:moment c.referenceToDataSetFormat:reference*"
_ENTERED = """c.referenceToConvertedOriginalDataSetFrom:reference
    c.referenceToPersonOrEntityEnteringTheData:reference"""
_VERSION = """c.dataSetVersion:version! c.referenceToPrecedingDataSetVersion:reference*
    c.permanentDataSetURI:uri"""
_STATUS = "c.workflowAndPublicationStatus:status c.referenceToUnchangedRepublication:reference"
_COMPLIANCE = "c.referenceToComplianceSystem:reference! c.approvalOfOverallCompliance:conformity"
_NAME = "baseName:Short! treatmentStandardsRoutes:Short mixAndLocationTypes:Short"
_PLACE = "descriptionOfRestrictions:Long @latitudeAndLongitude:coordinates"

_COMMON = {
    "reference": """c.subReference:short* c.shortDescription:Medium
        @type:target! @refObjectId:uuid @version:version @uri:uri""",
    "classificationInformation": "c.classification*",
    "classification": "c.class*! @name:long @classes:uri",
    "class": ".:long @level:integer!= @classId:long",
    "commissionerAndGoal": """c.referenceToCommissioner:reference* c.project:Short
        c.intendedApplications:Long""",
    "dataGenerator": "c.referenceToPersonOrEntityGeneratingTheDataSet:reference*!",
    "administrativeInformation": "dataEntryBy publicationAndOwnership",
    "dataEntryBy": _ENTRY,
    "publicationAndOwnership": f"{_VERSION} c.referenceToOwnershipOfDataSet:reference",
}
_PROCESS = {
    "processDataSet": """processInformation! modellingAndValidation
        administrativeInformation:processAdministration exchanges LCIAResults @metaDataOnly:flag""",
    "processInformation": """dataSetInformation:processIdentity!
        quantitativeReference:processReference time geography technology mathematicalRelations""",
    "processIdentity": """c.UUID:uuid! name:processName identifierOfSubDataSet:short c.synonyms:Long
        complementingProcesses classificationInformation c.generalComment:Long
        referenceToExternalDocumentation:reference*""",
    "processName": f"{_NAME} functionalUnitFlowProperties:Short",
    "complementingProcesses": "referenceToComplementingProcess:reference*!",
    "processReference": """referenceToReferenceFlow:integer* functionalUnitOrOther:Short
        @type:referenceType""",
    "time": """c.referenceYear:year c.dataSetValidUntil:year
        c.timeRepresentativenessDescription:Long""",
    "geography": """locationOfOperationSupplyOrProduction:place
        subLocationOfOperationSupplyOrProduction:area*""",
    "place": f"{_PLACE} @location:short",
    "area": f"{_PLACE} @subLocation:short",
    "technology": """technologyDescriptionAndIncludedProcesses:Long
        referenceToIncludedProcesses:reference* technologicalApplicability:Long
        referenceToTechnologyPictogramme:reference
        referenceToTechnologyFlowDiagrammOrPicture:reference*""",
    "mathematicalRelations": "modelDescription:Long variableParameter*",
    "variableParameter": f"formula:long meanValue:real {_RANGE} comment:Short @name:variable!=",
    "modellingAndValidation": """LCIMethodAndAllocation dataSourcesTreatmentAndRepresentativeness
        completeness validation complianceDeclarations""",
    "LCIMethodAndAllocation": """typeOfDataSet:processType LCIMethodPrinciple:principle
        deviationsFromLCIMethodPrinciple:Long LCIMethodApproaches:approach*
        deviationsFromLCIMethodApproaches:Long modellingConstants:Long
        deviationsFromModellingConstants:Long referenceToLCAMethodDetails:reference*""",
    "dataSourcesTreatmentAndRepresentativeness": """dataCutOffAndCompletenessPrinciples:Long
        deviationsFromCutOffAndCompletenessPrinciples:Long
        dataSelectionAndCombinationPrinciples:Long
        deviationsFromSelectionAndCombinationPrinciples:Long
        dataTreatmentAndExtrapolationsPrinciples:Long
        deviationsFromTreatmentAndExtrapolationPrinciples:Long
        referenceToDataHandlingPrinciples:reference* referenceToDataSource:reference*
        percentageSupplyOrProductionCovered:percentage annualSupplyOrProductionVolume:Short
        samplingProcedure:Long dataCollectionPeriod:Short uncertaintyAdjustments:Long
        useAdviceForDataSet:Long""",
    "completeness": """completenessProductModel:coverage
        referenceToSupportedImpactAssessmentMethods:reference* completenessElementaryFlows*
        completenessOtherProblemField:Long""",
    "completenessElementaryFlows": "@type:topic!= @value:coverage",
    "validation": "review*",
    "review": """c.scope* c.dataQualityIndicators c.reviewDetails:Long
        c.referenceToNameOfReviewerAndInstitution:reference* c.otherReviewDetails:Long
        c.referenceToCompleteReviewReport:reference @type:reviewType""",
    "scope": "c.method* @name:reviewScope!=",
    "method": "@name:reviewMethod!=",
    "dataQualityIndicators": "c.dataQualityIndicator*!",
    "dataQualityIndicator": "@name:indicator!= @value:quality!",
    "complianceDeclarations": "compliance*!",
    "compliance": f"""{_COMPLIANCE} c.nomenclatureCompliance:conformity
        c.methodologicalCompliance:conformity c.reviewCompliance:conformity
        c.documentationCompliance:conformity c.qualityCompliance:conformity""",
    "processAdministration": """c.commissionerAndGoal dataGenerator dataEntryBy:processEntry
        publicationAndOwnership:processPublication""",
    "processEntry": f"{_ENTRY} {_ENTERED} c.referenceToDataSetUseApproval:reference*",
    "processPublication": f"""c.dateOfLastRevision:moment {_VERSION} {_STATUS}
        c.referenceToRegistrationAuthority:reference c.registrationNumber:short
        c.referenceToOwnershipOfDataSet:reference c.copyright:flag
        c.referenceToEntitiesWithExclusiveAccess:reference* c.licenseType:licence
        c.accessRestrictions:Long""",
    "exchanges": "exchange*",
    "exchange": f"""referenceToFlowDataSet:reference! location:short functionType:function
        exchangeDirection:direction referenceToVariable:variable meanAmount:real!
        resultingAmount:real minimumAmount:real maximumAmount:real {_UNCERTAINTY} allocations
        dataSourceType:origin dataDerivationTypeStatus:derivation referencesToDataSource
        generalComment:Short @dataSetInternalID:integer!""",
    "allocations": "allocation*!",
    "allocation": "@internalReferenceToCoProduct:integer @allocatedFraction:percentage",
    "referencesToDataSource": "referenceToDataSource:reference*",
    "LCIAResults": "LCIAResult*",
    "LCIAResult": f"""referenceToLCIAMethodDataSet:reference! meanAmount:real! {_UNCERTAINTY}
        generalComment:Short""",
}
_FLOW = {
    "flowDataSet": """flowInformation! modellingAndValidation:flowModelling
        administrativeInformation:flowAdministration flowProperties""",
    "flowInformation": """dataSetInformation:flowIdentity! quantitativeReference:flowReference
        geography:flowGeography technology:flowTechnology""",
    "flowIdentity": """c.UUID:uuid! name:flowName c.synonyms:Long
        classificationInformation:flowCategories CASNumber:cas sumFormula:short
        c.generalComment:Long""",
    "flowName": f"{_NAME} flowProperties:Short",
    "flowCategories": "c.elementaryFlowCategorization* c.classification*",
    "elementaryFlowCategorization": "c.category*! @name:long @categories:uri",
    "category": ".:short @level:integer!= @catId:long",
    "flowReference": "referenceToReferenceFlowProperty:integer!",
    "flowGeography": "locationOfSupply:Short!",
    "flowTechnology": """technologicalApplicability:Long
        referenceToTechnicalSpecification:reference*""",
    "flowModelling": "LCIMethod complianceDeclarations:flowDeclarations",
    "LCIMethod": "typeOfDataSet:flowType!",
    "flowDeclarations": "compliance:flowCompliance*!",
    "flowCompliance": _COMPLIANCE,
    "flowAdministration": "dataEntryBy:flowEntry publicationAndOwnership",
    "flowEntry": f"{_ENTRY} c.referenceToPersonOrEntityEnteringTheData:reference",
    "flowProperties": "flowProperty*!",
    "flowProperty": f"""referenceToFlowPropertyDataSet:reference! meanValue:real! {_RANGE}
        generalComment:Short @dataSetInternalID:integer!""",
    "flowPropertyDataSet": "flowPropertiesInformation! administrativeInformation",
    "flowPropertiesInformation": "dataSetInformation:named! quantitativeReference:groupReference",
    "named": "c.UUID:uuid! c.name:Short",
    "groupReference": "referenceToReferenceUnitGroup:reference!",
    "unitGroupDataSet": "unitGroupInformation! administrativeInformation units",
    "unitGroupInformation": "dataSetInformation:named! quantitativeReference:unitReference",
    "unitReference": "referenceToReferenceUnit:integer!",
    "units": "unit*!",
    "unit": "name:short! meanValue:real! @dataSetInternalID:integer!",
}
_PROVENANCE = {
    "sourceDataSet": "sourceInformation! administrativeInformation",
    "sourceInformation": "dataSetInformation:sourceIdentity!",
    "sourceIdentity": """c.UUID:uuid! c.shortName:Short classificationInformation
        sourceCitation:medium publicationType sourceDescriptionOrComment:Long
        referenceToDigitalFile* referenceToContact:reference* referenceToLogo:reference""",
    "referenceToDigitalFile": "@uri:uri",
    "contactDataSet": "contactInformation! administrativeInformation",
    "contactInformation": "dataSetInformation:contactIdentity!",
    "contactIdentity": """c.UUID:uuid! c.shortName:Short c.name:Short classificationInformation
        contactAddress:Medium telephone:short telefax:short email:short WWWAddress:medium
        centralContactPoint:Medium contactDescriptionOrComment:Medium referenceToContact:reference*
        referenceToLogo:reference""",
}
_METHOD = {
    "LCIAMethodDataSet": """LCIAMethodInformation! modellingAndValidation:methodModelling!
        administrativeInformation:methodAdministration characterisationFactors""",
    "LCIAMethodInformation": """dataSetInformation:methodIdentity!
        quantitativeReference:methodReference time:methodTime geography:methodGeography!
        impactModel""",
    "methodIdentity": """c.UUID:uuid! c.name:Short methodology:long* classificationInformation
        impactCategory* areaOfProtection* impactIndicator:short c.generalComment:Long
        referenceToExternalDocumentation:reference*""",
    "methodReference": "referenceQuantity:reference!",
    "methodTime": "referenceYear:Short duration:Short timeRepresentativenessDescription:Long",
    "methodGeography": """interventionLocation:short interventionSubLocation:short*
        impactLocation:short geographicalRepresentativenessDescription:Long""",
    "impactModel": """modelName:medium modelDescription:Long referenceToModelSource:reference*
        referenceToIncludedMethods:reference* consideredMechanisms:Medium
        referenceToMethodologyFlowChart:reference*""",
    "methodModelling": "useAdviceForDataSet:Medium LCIAMethodNormalisationAndWeighting dataSources",
    "LCIAMethodNormalisationAndWeighting": """typeOfDataSet:methodType
        deviationsFromLCIAMethodPrinciple:Long normalisation:flag normalisationDescription:Medium
        weighting:flag weightingDescription:Medium""",
    "dataSources": "referenceToDataSource:reference*",
    "methodAdministration": """c.commissionerAndGoal dataGenerator! dataEntryBy:methodEntry!
        publicationAndOwnership:methodPublication!""",
    "methodEntry": f"{_ENTRY} {_ENTERED}",
    "methodPublication": f"""c.dateOfLastRevision:moment {_VERSION} {_STATUS}
        c.referenceToOwnershipOfDataSet:reference c.copyright:flag c.accessRestrictions:Long""",
    "characterisationFactors": "factor*!",
    "factor": f"""referenceToFlowDataSet:reference! location:short exchangeDirection:direction!
        meanValue:real! {_RANGE} generalComment:Short""",
}
_LAYOUTS = _COMMON | _PROCESS | _FLOW | _PROVENANCE | _METHOD
_ITEM = re.compile(r"(c\.)?(@?\w+|\.)(?::(\w+))?([*!=]*)")


@dataclass(frozen=True, slots=True)
class Slot:
    name: str
    type: str
    is_common: bool = False
    repeats: bool = False
    is_required: bool = False
    is_unique: bool = False

    @property
    def has_languages(self) -> bool:
        return self.type in ("Short", "Medium", "Long")


@cache
def layout(type_name: str) -> dict[str, Slot]:
    """Returns what an element of that type may hold, in order."""
    if type_name not in _LAYOUTS:
        return {".": Slot(".", type_name.lower() if type_name[0].isupper() else type_name)}
    return {
        name: Slot(name, kind or name, bool(common), "*" in marks, "!" in marks, "=" in marks)
        for common, name, kind, marks in _ITEM.findall(_LAYOUTS[type_name])
    }
