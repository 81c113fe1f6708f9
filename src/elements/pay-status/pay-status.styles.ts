import { css } from 'lit';

export const statusStyles = css`
  .line {
    display: flex;
    align-items: center;
  }
  .line .icon {
    margin-inline-end: 0.625em;
  }
`;
