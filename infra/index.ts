/** `highway2/infra`. Everything here is a promise to users. */
export { Highway2Pipeline, type Highway2PipelineProps } from './construct/pipeline.ts';
